//! The manual, opened from Help.

use std::fs;
use std::path::Path;

use ch70::internal::gui::Page;

use crate::common::files_under;
use crate::common::user::User;

#[test]
fn each_guide_opens_offline_and_every_link_in_the_manual_leads_somewhere() {
    let mut user = User::at(Page::Help);
    for (guide, file) in [
        ("The installer's guide", "installer.html"),
        ("The technician's guide", "technician.html"),
        ("The harbor watch", "watch.html"),
        ("The booth", "booth.html"),
    ] {
        user.press(guide);
        user.sees(file);
        assert!(user.path("manual").join(file).is_file());
    }
    let guide = fs::read_to_string(user.path("manual/booth.html")).unwrap();
    let (contents, _) = guide.split_once("</nav>").unwrap();
    for page in files_under(&Path::new(env!("CARGO_MANIFEST_DIR")).join("docs"), "md") {
        let name = page.file_stem().unwrap().display().to_string();
        let is_listed = name == "booth" || contents.contains(&format!("\"{name}.html\""));
        assert!(is_listed, "{name} is not in the contents");
    }
    let mut dead = Vec::new();
    for page in files_under(&user.path("manual"), "html") {
        let html = fs::read_to_string(&page).unwrap();
        assert!(!html.contains("src=\"http") && !html.contains("\n|---"));
        let links = ["href=\"", "src=\""].map(|start| html.split(start).skip(1));
        for link in links
            .into_iter()
            .flatten()
            .filter_map(|rest| rest.split('"').next())
        {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() {
                page.clone()
            } else {
                page.with_file_name(file)
            };
            let has_anchor = || {
                fs::read_to_string(&target).is_ok_and(|it| it.contains(&format!("id=\"{anchor}\"")))
            };
            let leads_somewhere = if anchor.is_empty() {
                target.exists()
            } else {
                has_anchor()
            };
            if !leads_somewhere && !link.contains("://") {
                dead.push(format!("{}: {link}", page.display()));
            }
        }
    }
    assert_eq!(dead, [""; 0]);
}
