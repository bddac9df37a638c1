//! Round numbers, for print and for the axes of plots.

/// To so many decimal places.
pub fn rounded(value: f64, places: i32) -> f64 {
    let scale = 10f64.powi(places);
    // Adding zero turns -0 into 0.
    (value * scale).round() / scale + 0.0
}

/// The first of the 1-2-5 series (… 0.5, 1, 2, 5, 10 …) that is at least `least`.
pub fn tick_step(least: f64) -> f64 {
    let decade = 10f64.powf(least.log10().floor());
    let mut steps = [1.0, 2.0, 5.0].into_iter().map(|step| step * decade);
    steps.find(|&step| step >= least).unwrap_or(10.0 * decade)
}
