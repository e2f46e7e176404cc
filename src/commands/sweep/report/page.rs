//! The report of a sweep as one HTML page, with no scripts and nothing to fetch.

use fewadds_readers::{Error, Result, printable};
use html_escape::encode_quoted_attribute as escaped;

use super::plots;
use super::summary::Summary;
use crate::commands::sweep::folder::Line;

const HEAD: &str = "<!DOCTYPE html>
<html lang=\"en\">
<meta charset=\"utf-8\">
<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">
<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">
<title>fewadds sweep</title>
<style>
body { font: 15px/1.5 system-ui, sans-serif; color: #1c1c1c; background: white; max-width: 60rem; margin: 2rem auto; padding: 0 1rem }
h2 { margin-top: 2.2rem; border-bottom: 1px solid #ddd } svg { max-width: 100%; height: auto }
table { border-collapse: collapse } th, td { padding: .15rem .9rem .15rem 0; text-align: left; vertical-align: top }
th { border-bottom: 1px solid #999 } td { font-variant-numeric: tabular-nums } td:last-child { overflow-wrap: anywhere }
</style>
<h1>fewadds sweep</h1>
";

/// Every piece of text goes through here, since file names and errors come from the inputs.
fn element(tag: &str, text: &str) -> String {
    format!("<{tag}>{}</{tag}>", escaped(&printable(text)))
}

fn table<const COLUMNS: usize>(
    head: [&str; COLUMNS],
    rows: impl Iterator<Item = [String; COLUMNS]>,
) -> String {
    let body: String = rows
        .map(|row| {
            format!(
                "<tr>{}</tr>\n",
                row.map(|cell| element("td", &cell)).concat()
            )
        })
        .collect();
    format!(
        "<table>\n<tr>{}</tr>\n{body}</table>\n",
        head.map(|cell| element("th", cell)).concat()
    )
}

pub(super) fn page(summary: &Summary) -> Result<String> {
    let failed = |error| Error::unusable(format!("cannot draw a plot: {error}"));
    let mut html: String = HEAD.into();
    html.extend(
        summary
            .headlines()
            .iter()
            .map(|headline| element("p", headline)),
    );
    if summary.grid.len() > 1 {
        html += &element("h2", "Quality against time");
        html += &element(
            "p",
            "Excess additions are those above the best that any point found for the same input. The line is the Pareto frontier, whose points are listed below.",
        );
        html += &plots::quality_against_time(&summary.grid).map_err(failed)?;
        let frontier = summary.grid.iter().filter(|point| point.on_frontier);
        let rows = frontier.map(|point| {
            [
                point.alpha.to_string(),
                point.rho.to_string(),
                format!("{:.2}", point.mean_seconds * 1e3),
                format!("{:.3}", point.mean_excess),
            ]
        });
        html += &table(["α", "ρ", "Time (ms)", "Excess"], rows);
    }
    for class in &summary.classes {
        html += &element("h2", &class.name);
        if class.histogram.values().sum::<u64>() > 1 {
            html += &plots::histogram(&class.histogram).map_err(failed)?;
        }
        let count = |count: Option<usize>| count.map_or("–".into(), |count| count.to_string());
        let row = |Line { report, .. }: &Line| {
            [
                count(report.additions),
                count(report.lower_bound),
                count(report.basis_additions),
                report.input.clone(),
            ]
        };
        html += &table(
            ["Additions", "Lower bound", "Basis additions", "Best inputs"],
            class.best.iter().map(row),
        );
    }
    if summary.errors > 0 {
        html += &element("h2", "Errors");
        html += &table(
            [&*format!(
                "The first {} of {}; report.csv has all",
                summary.first_errors.len(),
                summary.errors
            )],
            summary.first_errors.iter().map(|error| [error.clone()]),
        );
    }
    html += &element("h2", "Settings");
    let shortened = |value: &String| {
        value
            .chars()
            .take(300)
            .chain(value.chars().nth(300).map(|_| '…'))
            .collect()
    };
    Ok(html
        + &table(
            ["Setting", "Value"],
            summary
                .settings
                .iter()
                .map(|(key, value)| [key.clone(), shortened(value)]),
        )
        + "</html>\n")
}
