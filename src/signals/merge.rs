//! Selection combining: of several channels' reports of one transmission, the best is kept.

pub trait Report: Clone {
    /// Whether `later` reports the same transmission.
    fn is_same(&self, later: &Self) -> bool;

    /// Whether it is good, and then how it ranks among those that are or aren't.
    fn quality(&self) -> (bool, impl PartialOrd);
}

pub struct Merge<T> {
    /// How long a report still suppresses its copies after it fell due.
    memory_s: f64,
    recent: Vec<Held<T>>,
}

struct Held<T> {
    report: T,
    due_s: f64,
    is_released: bool,
}

impl<T: Report> Merge<T> {
    pub fn new(memory_s: f64) -> Self {
        Self {
            memory_s,
            recent: Vec::new(),
        }
    }

    /// The report waits until `due_s` for a better one.
    pub fn offer(&mut self, report: T, due_s: f64) {
        let rival = self
            .recent
            .iter_mut()
            .find(|old| old.report.is_same(&report));
        let Some(old) = rival else {
            return self.recent.push(Held {
                report,
                due_s,
                is_released: false,
            });
        };
        let is_better = if old.is_released {
            // What was reported as damaged is worth a second line once it has been read.
            report.quality().0 && !old.report.quality().0
        } else {
            report.quality() > old.report.quality()
        };
        if is_better {
            (old.report, old.due_s, old.is_released) = (report, due_s.min(old.due_s), false);
        }
    }

    /// The reports that have fallen due.
    pub fn release(&mut self, now_s: f64) -> Vec<T> {
        let mut due = Vec::new();
        self.recent.retain_mut(|held| {
            if held.due_s <= now_s && !std::mem::replace(&mut held.is_released, true) {
                due.push(held.report.clone());
            }
            now_s < held.due_s + self.memory_s
        });
        due
    }
}
