//! Each leg as a signed graph, as in the paper's figures, and in Graphviz's language.

use std::collections::BTreeMap;

use fewadds_certificates::{Leg, Matrix, Number, Op, Verified};

use super::programs::title;

pub(super) const PLUS_COLOUR: &str = "#1f5fa8";
pub(super) const MINUS_COLOUR: &str = "#c8372d";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Input,
    BasisChange,
    Helper,
    Result,
}

impl Role {
    pub const LEGEND: [(Self, &str); 4] = [
        (Self::Input, "input"),
        (Self::BasisChange, "basis change"),
        (Self::Helper, "helper"),
        (Self::Result, "factor or output"),
    ];

    pub fn colour(self) -> &'static str {
        ["#e6e6e6", "#fdeec4", "#ffffff", "#d3ecd3"][self as usize]
    }
}

pub(super) struct Edge {
    pub from: usize,
    pub to: usize,
    pub negative: bool,
    /// The size of a scaling.
    pub label: String,
}

/// The values of a leg that some line reads or makes. Mere copies are left out, as in the paper.
pub(super) struct Graph {
    pub caption: String,
    pub nodes: BTreeMap<usize, (String, Role)>,
    pub edges: Vec<Edge>,
}

impl Graph {
    pub fn of(verified: &Verified, leg: Leg) -> Self {
        let program = verified.program();
        let names = verified.value_names();
        let inputs = verified.spec().inputs();
        let mut is_result = vec![false; names.len()];
        let factors = program
            .lines
            .iter()
            .filter(|op| matches!(op, Op::Multiply(..)))
            .flat_map(Op::operands);
        for value in factors.chain(program.outputs.iter().copied()) {
            is_result[value.0] = true;
        }
        let mut edges = Vec::new();
        for (op, to) in program
            .lines
            .iter()
            .zip(inputs..)
            .filter(|(_, value)| verified.leg_of(*value) == Some(leg))
        {
            match op {
                Op::Add(x, y) => edges.extend([x, y].map(|x| Edge {
                    from: x.value.0,
                    to,
                    negative: x.negative,
                    label: String::new(),
                })),
                Op::Scale(constant, x) => {
                    edges.push(Edge {
                        from: x.0,
                        to,
                        negative: constant.is_negative(),
                        label: if constant.is_unit() {
                            String::new()
                        } else {
                            constant.abs().to_string()
                        },
                    });
                }
                Op::Zero | Op::Multiply(..) => {}
            }
        }
        let role = |value: usize| match value.checked_sub(inputs) {
            None => Role::Input,
            Some(line) if matches!(program.lines[line], Op::Multiply(..)) => Role::Input,
            Some(line) if !program.core_lines().contains(&line) => Role::BasisChange,
            Some(_) if is_result[value] => Role::Result,
            Some(_) => Role::Helper,
        };
        let nodes = edges
            .iter()
            .flat_map(|edge| [edge.from, edge.to])
            .map(|value| (value, (names[value].clone(), role(value))))
            .collect();
        Self {
            caption: format!("{leg}: {} additions", verified.core_tally(leg).additions),
            nodes,
            edges,
        }
    }
}

/// The colour of an entry in a sign grid, and the text that it needs besides.
pub(super) fn cell(entry: &Number) -> (&'static str, String) {
    let colour = if entry.is_zero() {
        "#ffffff"
    } else if entry.is_negative() {
        MINUS_COLOUR
    } else {
        PLUS_COLOUR
    };
    let text = match (entry.is_zero(), entry.is_unit()) {
        (true, _) => String::new(),
        (_, true) => if entry.is_negative() { "−" } else { "+" }.into(),
        _ => entry.to_string(),
    };
    (colour, text)
}

pub(super) fn dot(verified: &Verified) -> String {
    let mut text = format!(
        "digraph program {{\n  label=\"{}\";\n  labelloc=t;\n  fontname=Helvetica;\n  node [shape=circle, style=filled, fontname=Helvetica, fontsize=11, margin=0.02];\n",
        title(verified)
    );
    for (&leg, matrix) in verified.spec().legs().iter().zip(verified.legs()) {
        let Graph {
            caption,
            nodes,
            edges,
        } = Graph::of(verified, leg);
        text += &format!("  subgraph cluster_{leg} {{\n    label=\"{caption}\";\n");
        text.extend(nodes.iter().map(|(value, (name, role))| {
            format!(
                "    n{value} [label=\"{name}\", fillcolor=\"{}\"];\n",
                role.colour()
            )
        }));
        for Edge {
            from,
            to,
            negative,
            label,
        } in edges
        {
            let (sign, colour, style) = if negative {
                ('−', MINUS_COLOUR, "dashed")
            } else {
                ('+', PLUS_COLOUR, "solid")
            };
            text += &format!(
                "    n{from} -> n{to} [label=\"{sign}{label}\", color=\"{colour}\", fontcolor=\"{colour}\", style={style}];\n"
            );
        }
        text += &format!(
            "  }}\n  subgraph cluster_grid_{leg} {{\n    label=\"{leg}\";\n    grid_{leg} [shape=plain, style=\"\", label=<{}>];\n  }}\n",
            table(matrix)
        );
    }
    text + "}\n"
}

fn table(matrix: &Matrix) -> String {
    let entry = |entry: &Number| match cell(entry) {
        (_, text) if text.is_empty() => "<td width=\"14\" height=\"14\"></td>".into(),
        (colour, text) => {
            format!(
                "<td bgcolor=\"{colour}\"><font color=\"white\" point-size=\"9\">{text}</font></td>"
            )
        }
    };
    let rows: String = (0..matrix.rows.len())
        .map(|row| {
            format!(
                "\n      <tr>{}</tr>",
                matrix.dense_row(row).iter().map(entry).collect::<String>()
            )
        })
        .collect();
    format!(
        "<table border=\"0\" cellborder=\"1\" cellspacing=\"0\" cellpadding=\"0\" color=\"#bbbbbb\">{rows}</table>"
    )
}
