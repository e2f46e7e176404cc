//! The lines of a sweep as the rows of a CSV file.

use fewadds_readers::printable;

use crate::commands::sweep::folder::Line;

pub(super) const COLUMNS: [&str; 17] = [
    "input",
    "valid",
    "ring",
    "shape",
    "rank",
    "basis",
    "additions",
    "negations",
    "scalings",
    "basis_additions",
    "lower_bound",
    "optimal",
    "f2_additions",
    "alpha",
    "rho",
    "seconds",
    "error",
];

pub(super) fn cells(
    Line {
        report,
        alpha,
        rho,
        seconds,
        ..
    }: &Line,
) -> [String; 17] {
    fn cell(value: Option<impl ToString>) -> String {
        value.map(|value| value.to_string()).unwrap_or_default()
    }
    // A spreadsheet would run a cell that starts like a formula.
    let text = |text: &str| {
        format!(
            "{}{}",
            if text.trim_start().starts_with(['=', '+', '-', '@']) {
                "'"
            } else {
                ""
            },
            printable(text)
        )
    };
    [
        text(&report.input),
        report.valid.to_string(),
        cell(report.ring),
        cell(
            report
                .shape
                .map(|[n, m, p]| format!("{n}x{m}x{p}"))
                .or(report.tensor.as_deref().map(text)),
        ),
        cell(report.rank),
        cell(report.basis),
        cell(report.additions),
        cell(report.negations),
        cell(report.scalings),
        cell(report.basis_additions),
        cell(report.lower_bound),
        report.optimal.to_string(),
        cell(report.f2_additions),
        cell(*alpha),
        cell(*rho),
        seconds.to_string(),
        cell(report.error.as_deref().map(text)),
    ]
}
