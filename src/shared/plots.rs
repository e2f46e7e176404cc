//! What all plots have in common.

use plotters::style::RGBColor;

/// A plot as SVG, or why it could not be drawn.
pub(crate) type Drawn = Result<String, Box<dyn std::error::Error>>;

pub(crate) const SIZE: (u32, u32) = (760, 380);
pub(crate) const FONT: (&str, u32) = ("sans-serif", 16);
pub(crate) const COLOUR: RGBColor = RGBColor(31, 95, 168);

/// The label of a tick on an axis of counts: none between two of them.
pub(crate) fn whole_label(value: &f64) -> String {
    if (value - value.round()).abs() < 1e-6 {
        format!("{value:.0}")
    } else {
        String::new()
    }
}
