//! What the headings of a marina's spreadsheet mean.

use crate::install::job::Detail;
use crate::install::refusal::excerpt;
use crate::install::typed::canonical;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Column {
    Vessel,
    Mmsi,
    CallTo,
    Detail(Detail),
}

/// Each heading as [`plain`] spells it.
#[rustfmt::skip]
const HEADINGS: [(Column, &str); 14] = [
    (Column::Vessel, "vessel vesselname boat boatname ship shipname yacht yachtname nameofvessel nameofboat"),
    (Column::Mmsi, "mmsi boatmmsi vesselmmsi shipmmsi ownmmsi"),
    (Column::CallTo, "callto recipientmmsi officemmsi harbormmsi marinammsi"),
    (Column::Detail(Detail::CallSign), "callsign"),
    (Column::Detail(Detail::Berth), "slip berth mooring dock pier pontoon slipormooring berthormooring slipberth dockslip location space"),
    (Column::Detail(Detail::Description), "description boatdescription vesseldescription make model makemodel type boattype color hullcolor colour"),
    (Column::Detail(Detail::Owner), "owner ownername boatowner customer customername tenant member contact contactname firstname lastname surname ownerfirstname ownerlastname"),
    (Column::Detail(Detail::OwnerPhone), "phone ownerphone telephone tel mobile mobilephone cell cellphone homephone workphone ownercell ownermobile contactphone phone1"),
    (Column::Detail(Detail::SecondContact), "secondcontact secondcontactname 2ndcontact contact2 emergencycontact emergencycontactname alternatecontact altcontact"),
    (Column::Detail(Detail::SecondPhone), "secondphone secondcontactphone 2ndphone phone2 emergencyphone emergencycontactphone alternatephone altphone"),
    (Column::Detail(Detail::Recipient), "recipient whogetsthecall"),
    (Column::Detail(Detail::Radio), "radio"),
    (Column::Detail(Detail::Installer), "installer"),
    (Column::Detail(Detail::Notes), "notes note comments comment remarks"),
];

pub struct Header {
    /// `None` for a column that a job has no place for.
    pub columns: Vec<Option<Column>>,
    titles: Vec<String>,
}

/// `Owner's Phone No. (cell)` is `ownerphone`.
fn plain(title: &str) -> String {
    let title = canonical(title.split(['(', '[']).next().unwrap_or_default());
    let words = title.split(|each: char| !each.is_alphanumeric());
    (words.filter(|word| !["s", "no", "nr", "num", "number"].contains(word))).collect()
}

fn column(plain: &str) -> Option<Column> {
    let is_listed = |(_, names): &&(Column, &str)| names.split(' ').any(|name| name == plain);
    HEADINGS.iter().find(is_listed).map(|&(column, _)| column)
}

/// In `Owner, Phone, Emergency contact, Phone`, each phone is that of the person before it.
fn share_out_phones(columns: &mut [Option<Column>], plain: &[String]) {
    use Detail::{Owner, OwnerPhone, SecondContact, SecondPhone};
    let (mut follows_second, mut seconds, mut has_own) = (false, Vec::new(), false);
    for (index, column) in columns.iter().enumerate() {
        let Some(Column::Detail(detail)) = column else {
            continue;
        };
        match detail {
            SecondPhone => return,
            Owner | SecondContact => follows_second = *detail == SecondContact,
            OwnerPhone if follows_second && !plain[index].starts_with("owner") => {
                seconds.push(index)
            }
            OwnerPhone => has_own = true,
            _ => {}
        }
    }
    for index in seconds.into_iter().filter(|_| has_own) {
        columns[index] = Some(Column::Detail(SecondPhone));
    }
}

impl Header {
    pub fn new(titles: &[String]) -> Self {
        let plain: Vec<String> = titles.iter().map(|title| plain(title)).collect();
        let mut columns: Vec<Option<Column>> = plain.iter().map(|it| column(it)).collect();
        // A bare "Name" is the boat's, unless another column is.
        if let Some(index) = plain.iter().position(|it| it == "name") {
            let meanings = [Column::Vessel, Column::Detail(Detail::Owner)];
            columns[index] = (meanings.into_iter()).find(|&it| !columns.contains(&Some(it)));
        }
        share_out_phones(&mut columns, &plain);
        Self {
            columns,
            titles: titles.to_vec(),
        }
    }

    pub fn known(&self) -> usize {
        self.columns.iter().flatten().count()
    }

    pub fn names_boats(&self) -> bool {
        let has = |column| self.columns.contains(&Some(column));
        has(Column::Mmsi) || (has(Column::Vessel) && self.known() > 1)
    }

    fn titles_of(&self, column: Option<Column>) -> Vec<String> {
        let pairs = self.columns.iter().zip(&self.titles);
        let own = pairs.filter(|(it, title)| **it == column && !title.trim().is_empty());
        own.map(|(_, it)| format!("`{}`", excerpt(it.trim())))
            .collect()
    }

    /// Details may be spread over columns, but a boat has one name and one MMSI.
    pub fn ambiguity(&self) -> Option<String> {
        let titles =
            [Column::Vessel, Column::Mmsi, Column::CallTo].map(|it| self.titles_of(Some(it)));
        let titles = titles.iter().find(|titles| titles.len() > 1)?.join(" and ");
        Some(format!("{titles} mean the same; rename or delete one"))
    }

    pub fn unused_note(&self) -> Option<String> {
        let titles = self.titles_of(None);
        (!titles.is_empty()).then(|| format!("a job has no place for {}", titles.join(", ")))
    }
}
