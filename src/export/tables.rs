//! The formats that hold the legs of a scheme, or a plain matrix, and no program.

use fewadds_certificates::{Form, Leg, Matrix, Number, Ring, Shape, Spec};
use fewadds_readers::{from_transposed, naive_additions};

fn joined<T: ToString>(items: impl IntoIterator<Item = T>, separator: &str) -> String {
    items
        .into_iter()
        .map(|item| item.to_string())
        .collect::<Vec<_>>()
        .join(separator)
}

/// One factor of a product as a matrix. The third is over Cᵀ.
fn factor(shape: Shape, legs: &[Matrix], leg: Leg, product: usize) -> Vec<Vec<Number>> {
    let row = legs[leg as usize].dense_row(product);
    let (rows, columns) = shape.sides(leg);
    match leg {
        Leg::W => (0..columns)
            .map(|k| {
                (0..rows)
                    .map(|i| row[from_transposed(shape, k * rows + i)].clone())
                    .collect()
            })
            .collect(),
        _ => row.chunks(columns).map(<[Number]>::to_vec).collect(),
    }
}

fn products(shape: Shape, legs: &[Matrix]) -> impl Iterator<Item = [Vec<Vec<Number>>; 3]> {
    (0..legs[0].rows.len())
        .map(move |product| Leg::ALL.map(|leg| factor(shape, legs, leg, product)))
}

/// A number as the catalogue's JSON writes it. Strings also keep long integers exact.
pub(super) fn json_number(number: &Number) -> String {
    number
        .to_small_integer()
        .map_or_else(|| format!("\"{number}\""), |integer| integer.to_string())
}

/// The keys that both of the catalogue's JSON forms start with.
pub(super) fn json_header(shape: Shape, rank: usize, ring: Ring) -> String {
    format!(
        "{{\n    \"n\": [{}],\n    \"m\": {rank},\n    \"z2\": {},\n",
        joined(shape.dimensions(), ", "),
        ring == Ring::F2
    )
}

/// A key whose value is a list of lists, one to a line.
pub(super) fn json_rows(key: &str, rows: impl Iterator<Item = String>) -> String {
    format!(
        "    \"{key}\": [{}\n    ]",
        joined(rows.map(|row| format!("\n        [{row}]")), ",")
    )
}

pub(super) fn catalogue_json(shape: Shape, legs: &[Matrix], ring: Ring) -> String {
    let rank = legs[0].rows.len();
    let rows = |leg| {
        (0..rank).map(move |product| {
            joined(
                factor(shape, legs, leg, product)
                    .iter()
                    .flatten()
                    .map(json_number),
                ", ",
            )
        })
    };
    let keys = Leg::ALL.map(|leg| json_rows(["u", "v", "w"][leg as usize], rows(leg)));
    format!(
        "{}    \"complexity\": {},\n{}\n}}\n",
        json_header(shape, rank, ring),
        naive_additions(legs),
        keys.join(",\n")
    )
}

/// The legs of another bilinear map, under its name if it has one.
pub(super) fn tensor_json(spec: &Spec, legs: &[Matrix], ring: Ring) -> String {
    let rank = legs[0].rows.len();
    let name = spec.tensor().and_then(|tensor| tensor.name());
    let rows = |(key, leg): (&str, &Matrix)| {
        json_rows(
            key,
            (0..rank).map(|product| joined(leg.dense_row(product).iter().map(json_number), ", ")),
        )
    };
    format!(
        "{{\n{}    \"m\": {rank},\n    \"z2\": {},\n{}\n}}\n",
        name.map_or(String::new(), |name| format!(
            "    \"tensor\": \"{name}\",\n"
        )),
        ring == Ring::F2,
        joined(["u", "v", "w"].into_iter().zip(legs).map(rows), ",\n")
    )
}

/// The products of another bilinear map, one to a line.
pub(super) fn tensor_exp(spec: &Spec, legs: &[Matrix]) -> String {
    let factor = |leg: Leg, product: usize| {
        let term = |(entry, x): &(usize, Number)| {
            let size = if x.is_unit() {
                String::new()
            } else {
                format!("{}*", x.abs())
            };
            format!(
                "{}{size}{}",
                if x.is_negative() { '-' } else { '+' },
                spec.entry_name(leg, *entry)
            )
        };
        format!(
            "({})",
            joined(
                legs[leg as usize].rows[product].terms().iter().map(term),
                ""
            )
            .trim_start_matches('+')
        )
    };
    let live = (0..legs[0].rows.len())
        .filter(|&product| legs.iter().all(|leg| !leg.rows[product].terms().is_empty()));
    live.map(|product| Leg::ALL.map(|leg| factor(leg, product)).join("*") + "\n")
        .collect()
}

pub(super) fn flat(shape: Shape, legs: &[Matrix]) -> String {
    let rank = legs[0].rows.len();
    let is_rational = !legs
        .iter()
        .flat_map(Matrix::entries)
        .all(Number::is_integer);
    let entry = |entry: Number| match entry.to_string() {
        text if !is_rational => text,
        text if entry.is_integer() => text + " 1",
        text => text.replace('/', " "),
    };
    let leg = |leg| {
        joined(
            (0..rank)
                .flat_map(|product| factor(shape, legs, leg, product))
                .flatten()
                .map(entry),
            " ",
        )
    };
    format!(
        "{} {rank}\n{}\n",
        joined(shape.dimensions(), " "),
        Leg::ALL.map(leg).join("\n")
    )
}

pub(crate) fn tab_text(shape: Shape, legs: &[Matrix]) -> String {
    let width = legs
        .iter()
        .flat_map(Matrix::entries)
        .map(|entry| entry.to_string().len())
        .fold(2, usize::max);
    let [n, m, p] = shape.dimensions();
    let block = |factors: [Vec<Vec<Number>>; 3]| {
        let cell = |matrix: &Vec<Vec<Number>>, row: usize| {
            let entry = |column| {
                format!(
                    "{:>width$}",
                    matrix
                        .get(row)
                        .map(|row: &Vec<Number>| ToString::to_string(&row[column]))
                        .unwrap_or_default()
                )
            };
            joined((0..matrix[0].len()).map(entry), " ")
        };
        joined(
            (0..n.max(m).max(p)).map(|row| {
                joined(factors.iter().map(|matrix| cell(matrix, row)), " | ")
                    .trim_end()
                    .to_string()
                    + "\n"
            }),
            "",
        )
    };
    joined(
        products(shape, legs).map(block),
        &("-".repeat((n + m + p) * (width + 1) + 3) + "\n"),
    )
}

/// A linear form without spaces, such as `-a11+2*a12`.
pub(super) fn tight_form(form: &Form, name: impl Fn(usize) -> String) -> String {
    let term = |(index, x): &(usize, Number)| {
        let size = if x.is_unit() {
            String::new()
        } else {
            format!("{}*", x.abs())
        };
        format!(
            "{}{size}{}",
            if x.is_negative() { '-' } else { '+' },
            name(*index)
        )
    };
    joined(form.terms().iter().map(term), "")
        .trim_start_matches('+')
        .into()
}

pub(super) fn exp(shape: Shape, legs: &[Matrix]) -> String {
    let separator = if shape.dimensions().iter().any(|&side| side > 9) {
        "_"
    } else {
        ""
    };
    let written = |matrix: &Vec<Vec<Number>>, letter: char| {
        let name = |index: usize| {
            format!(
                "{letter}{}{separator}{}",
                index / matrix[0].len() + 1,
                index % matrix[0].len() + 1
            )
        };
        let form = Form::from_terms(matrix.iter().flatten().cloned().enumerate());
        format!(
            "({})",
            if form.terms().is_empty() {
                format!("0*{}", name(0))
            } else {
                tight_form(&form, name)
            }
        )
    };
    joined(
        products(shape, legs).map(|[a, b, c]| {
            format!(
                "{}*{}*{}\n",
                written(&a, 'a'),
                written(&b, 'b'),
                written(&c, 'c')
            )
        }),
        "",
    )
}

fn bracketed(matrix: &[Vec<Number>], [open, close]: [char; 2]) -> String {
    format!(
        "{open}{}{close}",
        joined(
            matrix
                .iter()
                .map(|row| format!("{open}{}{close}", joined(row, ", "))),
            ", "
        )
    )
}

pub(super) fn nested(shape: Shape, legs: &[Matrix]) -> String {
    let product = |factors: [Vec<Vec<Number>>; 3]| {
        format!(
            "  {{{}}}",
            factors
                .map(|matrix| bracketed(&matrix, ['{', '}']))
                .join(", ")
        )
    };
    format!(
        "{{\n{}\n}}\n",
        joined(products(shape, legs).map(product), ",\n")
    )
}

pub(super) fn maple(shape: Shape, legs: &[Matrix]) -> String {
    let matrix = |matrix: Vec<Vec<Number>>| {
        format!(
            "Matrix({}, {}, {})",
            matrix.len(),
            matrix[0].len(),
            bracketed(&matrix, ['[', ']']).replace(' ', "")
        )
    };
    let triads =
        products(shape, legs).map(|factors| format!("Triad([{}])", factors.map(matrix).join(", ")));
    // The catalogue's loader takes the shape from these lines, and the tensor from the one after
    // them.
    let [n, m, p] = shape.dimensions();
    let symbols = |(letter, rows, columns): (char, usize, usize)| {
        let row = |row: usize| {
            format!(
                "[{}]",
                joined(
                    (1..=columns).map(|column| format!("{letter}_{row}_{column}")),
                    ","
                )
            )
        };
        format!(
            "{letter}:=Matrix({rows}, {columns}, [{}]):\n",
            joined((1..=rows).map(row), ",")
        )
    };
    let head = [('A', n, m), ('B', m, p), ('C', p, n)]
        .map(symbols)
        .concat();
    format!("{head}Tensor:=TriadSet([{}]):\n", joined(triads, ", "))
}

pub(super) fn fast_matmul(legs: &[Matrix]) -> String {
    joined(
        legs.iter()
            .map(|leg| leg.transposed().to_text().join("\n") + "\n"),
        "#\n",
    )
}

pub(crate) fn matrix_text(matrix: &Matrix) -> String {
    format!(
        "{} {}\n{}\n",
        matrix.rows.len(),
        matrix.columns,
        matrix.to_text().join("\n")
    )
}

pub(super) fn sparse_matrix(matrix: &Matrix) -> String {
    let entries = matrix.rows.iter().enumerate().flat_map(|(row, form)| {
        form.terms()
            .iter()
            .map(move |(column, x)| format!("{} {} {x}\n", row + 1, column + 1))
    });
    format!(
        "{} {} R\n{}0 0 0\n",
        matrix.rows.len(),
        matrix.columns,
        joined(entries, "")
    )
}
