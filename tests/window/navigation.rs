//! The workspaces, and where the window opens.

use std::fs;

use ch70::internal::gui::{Page, Workspace};
use ch70::internal::io::settings::Settings;
use eframe::egui::Key;
use tempfile::tempdir;

use crate::common::user::User;

/// The open workspace and its page, as the sidebar marks them.
#[track_caller]
fn is_at(user: &mut User, place: [&str; 2]) {
    user.until(&format!("{place:?}"), |user| user.chosen_tabs() == place);
}

#[test]
fn a_workspace_lists_its_own_pages_with_sound_and_help_and_each_is_drawn() {
    let mut user = User::at(Page::QuickStart);
    for workspace in Workspace::ALL {
        user.press(workspace.label().1);
        for page in Page::ALL {
            let is_offered = page.workspace().is_none_or(|its| its == workspace);
            assert_eq!(user.tab(page.title()).is_some(), is_offered, "{page:?}");
        }
    }
    for page in Page::in_shell() {
        user.go_to(page);
        user.until(&format!("the tab and the heading of {page:?}"), |user| {
            user.texts()
                .iter()
                .filter(|text| *text == page.title())
                .count()
                >= 2
        });
    }
}

#[test]
fn a_newcomer_starts_on_the_quick_start_and_then_where_they_left_each_workspace() {
    let home = tempdir().unwrap();
    let mut user = User::new(home.path());
    is_at(&mut user, ["Demo", "Quick start"]);
    user.click_in_sight("Test");
    is_at(&mut user, ["Test", "Guided test"]);
    user.click_in_sight("Sound card check");
    user.go_to(Page::WalkTest);
    user.key(Key::F1);
    is_at(&mut user, ["Install", "Help"]);
    user.press("Install");
    is_at(&mut user, ["Install", "5  Walk test"]);
    user.quit();

    let mut user = User::new(home.path());
    is_at(&mut user, ["Install", "5  Walk test"]);
    user.press("Test");
    is_at(&mut user, ["Test", "Sound card check"]);
}

#[test]
fn a_jump_or_a_key_to_another_workspaces_page_opens_that_workspace() {
    let mut user = User::at(Page::SelfTest);
    user.command(Key::PageDown);
    is_at(&mut user, ["Watch", "Harbor watch"]);
    user.press("No unit");
    is_at(&mut user, ["Install", "3  Connect"]);
}

#[test]
fn older_settings_and_unknown_pages_fall_back_and_the_booth_is_never_reopened() {
    let first_format = include_str!("../samples/settings-1.toml");
    for (line, place) in [
        ("", ["Demo", "Quick start"]),
        ("recent_pages = ['radar']", ["Demo", "Quick start"]),
        ("recent_pages = ['help']", ["Demo", "Help"]),
        ("Recent-Pages = ['radar', ' Listen']", ["Watch", "Listen"]),
        ("recent_pages = ['booth']", ["Demo", "Quick start"]),
    ] {
        let home = tempdir().unwrap();
        let text = format!("{line}\n{first_format}");
        fs::write(home.path().join("settings.toml"), text).unwrap();
        let before = Settings::load(home.path()).unwrap();
        let mut user = User::new(home.path());
        is_at(&mut user, place);
        user.go_to(Page::Booth);
        user.sees("See the signal");
        user.quit();

        let mut after = Settings::load(home.path()).unwrap();
        after.recent_pages.clone_from(&before.recent_pages);
        assert_eq!(after, before);
        is_at(&mut User::new(home.path()), ["Demo", "Quick start"]);
    }
}
