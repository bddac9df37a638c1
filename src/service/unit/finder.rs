//! Finds a unit's port by seeing which one comes when its cable is plugged in. It opens none.

use crate::io::serial::PortInfo;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Finder {
    #[default]
    Idle,
    /// Ask the user to unplug the unit, or to plug it in if it isn't yet.
    Unplug,
    /// A port has gone. Ask the user to plug the unit in again.
    Replug,
    Found(PortInfo),
}

impl Finder {
    pub fn is_looking(&self) -> bool {
        matches!(self, Self::Unplug | Self::Replug)
    }

    /// Follows a change in the list of ports. A port may come back under another name.
    pub(super) fn observe(&mut self, before: &[PortInfo], now: &[PortInfo]) {
        if !self.is_looking() {
            return;
        }
        if let Some(new) = now.iter().find(|port| !before.contains(port)) {
            *self = Self::Found(new.clone());
        } else if now.len() < before.len() {
            *self = Self::Replug;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn port(name: &str) -> PortInfo {
        PortInfo {
            name: name.into(),
            description: "adapter".into(),
        }
    }

    #[test]
    fn the_port_that_comes_back_is_found_even_under_a_new_name() {
        let lists = [
            &["COM1", "COM3"][..],
            &["COM1", "COM3"],
            &["COM1"],
            &["COM1", "COM4"],
            &[],
        ];
        let lists = lists.map(|names| names.iter().copied().map(port).collect::<Vec<_>>());
        let mut finder = Finder::Unplug;
        let found = Finder::Found(port("COM4"));
        for (pair, expected) in
            lists
                .windows(2)
                .zip([Finder::Unplug, Finder::Replug, found.clone(), found])
        {
            finder.observe(&pair[0], &pair[1]);
            assert_eq!(finder, expected);
        }
    }
}
