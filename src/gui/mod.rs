//! The window.

mod booth;
mod installer;
mod scope;
mod technician;

pub fn run(_is_booth: bool) -> Result<(), String> {
    Err("the window is not built yet".into())
}
