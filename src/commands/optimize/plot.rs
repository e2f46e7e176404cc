//! The plot of a front, as SVG.

use fewadds_readers::{Error, ErrorKind, Result};
use fewadds_solvers::{Cost, Objective};
use plotters::prelude::*;

use crate::job::FrontRow;
use crate::shared::plots::{COLOUR, Drawn, FONT, SIZE, whole_label};

/// A point for each row, with its count beside it where that has fallen.
pub(super) fn count_against_depth(rows: &[FrontRow], objective: Objective) -> Result<String> {
    let mut points = Vec::new();
    for row in rows {
        let scalings = if objective.cost == Cost::Operations {
            row.scalings
        } else {
            0
        };
        points.push((row.max_depth as f64, (row.additions + scalings) as f64));
    }
    draw(&points, objective).map_err(|error| {
        Error::new(
            ErrorKind::Internal,
            format!("cannot draw the front: {error}"),
        )
    })
}

fn draw(points: &[(f64, f64)], objective: Objective) -> Drawn {
    let first_depth = points.first().map_or(0.0, |point| point.0);
    let counts = points.iter().map(|point| point.1);
    let highest = counts.clone().fold(0.0, f64::max);
    let lowest = counts.fold(highest, f64::min);
    let margin = (0.1 * (highest - lowest)).max(1.0);
    let depths = first_depth - 0.5..first_depth + points.len() as f64;

    let mut svg = String::new();
    {
        let area = SVGBackend::with_string(&mut svg, SIZE).into_drawing_area();
        area.fill(&WHITE)?;
        let mut chart = ChartBuilder::on(&area)
            .margin(12)
            .x_label_area_size(48)
            .y_label_area_size(68)
            .build_cartesian_2d(depths, lowest - margin..highest + margin)?;
        chart
            .configure_mesh()
            .disable_x_mesh()
            .max_light_lines(0)
            .x_labels(22)
            .label_style(FONT)
            .x_label_formatter(&whole_label)
            .y_label_formatter(&whole_label)
            .x_desc(if objective.in_place {
                "layers"
            } else {
                "depth"
            })
            .y_desc(objective.cost.to_string())
            .draw()?;
        chart.draw_series(LineSeries::new(points.to_vec(), COLOUR.stroke_width(2)))?;
        let mut before = f64::INFINITY;
        for &(depth, count) in points {
            let label = if count < before {
                whole_label(&count)
            } else {
                String::new()
            };
            let marker = EmptyElement::at((depth, count))
                + Circle::new((0, 0), 4, COLOUR.filled())
                + Text::new(label, (4, -18), FONT);
            chart.draw_series([marker])?;
            before = count;
        }
    }
    Ok(svg)
}
