//! The company's heading: its logo, and how it is kept.

use std::fs;

use ch70::internal::io::settings::{Logo, Settings};

#[test]
fn a_logo_is_known_by_its_content_and_kept_with_the_settings() {
    let home = tempfile::tempdir().unwrap();
    let path = home.path().join("logo.jpg");
    let pictures: [(&[u8], &str); 3] = [
        (include_bytes!("../assets/ch70.png"), "png;base64,iVBORw0K"),
        (b"\xff\xd8\xff\xe0", "jpeg;base64,/9j/4A=="),
        (b"<svg/>", "svg+xml;base64,PHN2Zy8+"),
    ];
    for (bytes, start) in pictures {
        fs::write(&path, bytes).unwrap();
        let logo = Logo::read(&path).ok();
        Settings::update(home.path(), |it| it.company.logo = logo.clone()).unwrap();
        assert_eq!(Settings::load(home.path()).unwrap().company.logo, logo);
        let saved = fs::read_to_string(home.path().join("settings.toml")).unwrap();
        assert!(saved.contains(&format!("data:image/{start}")), "{saved}");
    }
}

#[test]
fn the_largest_logo_fits_in_the_settings_and_other_files_are_refused() {
    let home = tempfile::tempdir().unwrap();
    let path = home.path().join("logo.png");
    let read = |start: &[u8], length_bytes| {
        let mut bytes = start.to_vec();
        bytes.resize(length_bytes, 0);
        fs::write(&path, bytes).unwrap();
        Logo::read(&path).map_err(|error| error.to_string())
    };
    let largest = read(b"\x89PNG", 512 * 1024).unwrap();
    Settings::update(home.path(), |it| it.company.logo = Some(largest)).unwrap();
    assert!(Settings::load(home.path()).unwrap().company.logo.is_some());
    let refusal = read(b"\x89PNG", 512 * 1024 + 1).unwrap_err();
    assert!(refusal.contains("limit of 512 KiB"), "{refusal}");
    let refusal = read(b"%PDF", 100).unwrap_err();
    assert!(refusal.contains("not a PNG, JPEG or SVG"), "{refusal}");
}

#[test]
fn a_logo_never_points_outside_the_page() {
    let home = tempfile::tempdir().unwrap();
    let text = "[company]\nlogo = \"logo.png\"";
    fs::write(home.path().join("settings.toml"), text).unwrap();
    let refusal = Settings::load(home.path()).unwrap_err().to_string();
    assert!(
        refusal.contains("choose the file in the window"),
        "{refusal}"
    );
}
