//! The two plots of the paper, as SVG: the histogram of counts, and quality against time.

use std::collections::BTreeMap;

use plotters::prelude::*;

use super::summary::GridPoint;
use crate::shared::plots::{COLOUR, Drawn, FONT, SIZE, whole_label};

/// The corners of the marker for each ρ: a disc, a square, a diamond, two triangles and a cross.
const MARKERS: [&[(i32, i32)]; 6] = [
    &[
        (5, 2),
        (2, 5),
        (-2, 5),
        (-5, 2),
        (-5, -2),
        (-2, -5),
        (2, -5),
        (5, -2),
    ],
    &[(5, 5), (-5, 5), (-5, -5), (5, -5)],
    &[(6, 0), (0, 6), (-6, 0), (0, -6)],
    &[(6, 5), (-6, 5), (0, -6)],
    &[(6, -5), (-6, -5), (0, 6)],
    &[
        (2, 2),
        (2, 6),
        (-2, 6),
        (-2, 2),
        (-6, 2),
        (-6, -2),
        (-2, -2),
        (-2, -6),
        (2, -6),
        (2, -2),
        (6, -2),
        (6, 2),
    ],
];

pub(super) fn histogram(counts: &BTreeMap<usize, u64>) -> Drawn {
    let mut svg = String::new();
    {
        let area = SVGBackend::with_string(&mut svg, SIZE).into_drawing_area();
        let [first, last] = [counts.keys().next(), counts.keys().next_back()]
            .map(|count| count.map_or(0.0, |&count| count as f64));
        let tallest = counts.values().copied().max().unwrap_or(0).max(4) as f64;
        let mut chart = ChartBuilder::on(&area)
            .margin(12)
            .x_label_area_size(48)
            .y_label_area_size(68)
            .build_cartesian_2d(first - 1.0..last + 1.0, 0.0..tallest * 1.08)?;
        let mut mesh = chart.configure_mesh();
        mesh.disable_x_mesh()
            .max_light_lines(0)
            .x_labels(22)
            .label_style(FONT)
            .x_label_formatter(&whole_label)
            .y_label_formatter(&whole_label);
        mesh.x_desc("Additions").y_desc("Inputs").draw()?;
        chart.draw_series(counts.iter().map(|(&count, &inputs)| {
            Rectangle::new(
                [
                    (count as f64 - 0.38, 0.0),
                    (count as f64 + 0.38, inputs as f64),
                ],
                COLOUR.filled(),
            )
        }))?;
    }
    Ok(svg)
}

/// Colour stands for α and the marker for ρ, as in the paper. The line is the Pareto frontier.
pub(super) fn quality_against_time(grid: &[GridPoint]) -> Drawn {
    let distinct = |value: fn(&GridPoint) -> f64| {
        let mut values: Vec<f64> = grid.iter().map(value).collect();
        values.sort_by(f64::total_cmp);
        values.dedup();
        values
    };
    let alphas = distinct(|point| point.alpha);
    let rhos = distinct(|point| point.rho);
    let times = distinct(|point| point.mean_seconds * 1e3);
    let place = |values: &[f64], value: f64| values.partition_point(|&other| other < value);
    let colour = |alpha| {
        HSLColor(
            0.72 - 0.64 * place(&alphas, alpha) as f64 / (alphas.len() - 1).max(1) as f64,
            0.7,
            0.42,
        )
    };
    let marker = |rho| MARKERS[(rhos.len() - 1 - place(&rhos, rho)) % MARKERS.len()].to_vec();
    let mut svg = String::new();
    {
        let rows = alphas.len().max(rhos.len()) as u32;
        let (area, legend) =
            SVGBackend::with_string(&mut svg, (SIZE.0 + 170, (SIZE.1 + 60).max(22 * rows + 60)))
                .into_drawing_area()
                .split_horizontally(SIZE.0);
        let fastest = times[0];
        let slowest = times[times.len() - 1];
        let worst = grid
            .iter()
            .map(|point| point.mean_excess)
            .fold(0.1, f64::max);
        let margin = (slowest - fastest).max(0.01) * 0.06;
        let mut chart = ChartBuilder::on(&area)
            .margin(12)
            .x_label_area_size(48)
            .y_label_area_size(68)
            .build_cartesian_2d(
                fastest - margin..slowest + margin,
                -0.04 * worst..1.06 * worst,
            )?;
        chart
            .configure_mesh()
            .max_light_lines(0)
            .label_style(FONT)
            .x_desc("Mean time for an input (ms)")
            .y_desc("Mean excess additions")
            .draw()?;
        let at = |point: &GridPoint| (point.mean_seconds * 1e3, point.mean_excess);
        chart.draw_series(LineSeries::new(
            grid.iter().filter(|point| point.on_frontier).map(at),
            BLACK.stroke_width(2),
        ))?;
        chart.draw_series(grid.iter().map(|point| {
            EmptyElement::at(at(point))
                + Polygon::new(marker(point.rho), colour(point.alpha).filled())
        }))?;
        for (x, title, values) in [(10, "α", &alphas), (80, "ρ", &rhos)] {
            legend.draw(&Text::new(title, (x + 12, 14), FONT))?;
            for (&value, y) in values.iter().zip((46..).step_by(22)) {
                let symbol = if title == "α" {
                    Polygon::new(MARKERS[1], colour(value).filled())
                } else {
                    Polygon::new(marker(value), RGBColor(110, 125, 135).filled())
                };
                legend.draw(
                    &(EmptyElement::at((x, y))
                        + symbol
                        + Text::new(value.to_string(), (12, -6), FONT)),
                )?;
            }
        }
    }
    Ok(svg)
}
