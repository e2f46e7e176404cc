//! Whatever token is put into a listing or taken out, the verdict is that of a plain evaluator, or
//! a refusal.

use std::collections::HashMap;

use crate::common::*;
use fewadds::ErrorKind;
use fewadds::program::Ring;

const STRASSEN: &str = "m1 = ( a11 + a22 ) * ( b11 + b22 )\nm2 = ( a21 + a22 ) * b11\nm3 = a11 * ( b12 - b22 )\n\
    m4 = a22 * ( b21 - b11 )\nm5 = ( a11 + a12 ) * b22\nm6 = ( a21 - a11 ) * ( b11 + b12 )\n\
    m7 = ( a12 - a22 ) * ( b21 + b22 )\nc11 = m1 + m4 - m5 + m7\nc12 = m3 + m5\nc21 = m2 + m4\nc22 = m1 - m2 + m3 + m6";
const TOKENS: [&str; 24] = [
    "+", "-", "*", "/", "//", "%", "#", "(", ")", "=", "1", "2", "0", "a11", "b12", "m1", "m7",
    "c11", "q", "!", "'", "<", "?", "@",
];

struct Dialect {
    head: &'static str,
    /// What stands before and after each line.
    around: [&'static str; 2],
    tail: &'static str,
    comments: &'static [&'static str],
    /// Whether factors may stand side by side.
    is_notation: bool,
}

const DIALECTS: [Dialect; 8] = [
    Dialect {
        head: "",
        around: ["", ""],
        tail: "",
        comments: &["#", "//", "%"],
        is_notation: true,
    },
    Dialect {
        head: "\\begin{align*}\n",
        around: ["", "\n\\\\"],
        tail: "\\end{align*}",
        comments: &["%", "#", "//"],
        is_notation: true,
    },
    Dialect {
        head: "import numpy as np\n",
        around: ["", ""],
        tail: "",
        comments: &["#"],
        is_notation: false,
    },
    Dialect {
        head: "syms a11 a12\n",
        around: ["", ";"],
        tail: "",
        comments: &["%", "#"],
        is_notation: false,
    },
    Dialect {
        head: "#include <math.h>\n",
        around: ["double ", "\n;"],
        tail: "",
        comments: &["//"],
        is_notation: false,
    },
    Dialect {
        head: "const unused = 1;\n",
        around: ["let ", "\n;"],
        tail: "",
        comments: &["//"],
        is_notation: false,
    },
    Dialect {
        head: "Z := Matrix(2, 2):\n",
        around: ["", "\n;"],
        tail: "",
        comments: &["#"],
        is_notation: false,
    },
    Dialect {
        head: "",
        around: ["", "\n;"],
        tail: "Simplify[c11]",
        comments: &[],
        is_notation: true,
    },
];

/// A polynomial in entries that do not commute, in 64ths.
type Polynomial = HashMap<Vec<String>, i64>;
const ONE: i64 = 64;

fn product(x: &Polynomial, y: &Polynomial) -> Polynomial {
    let terms = x.iter().flat_map(|(left, c)| {
        y.iter()
            .map(move |(right, d)| Polynomial::from([([&left[..], right].concat(), c * d / ONE)]))
    });
    terms.fold(Polynomial::new(), |sum, term| plus(sum, &term, 1))
}

fn plus(mut x: Polynomial, y: &Polynomial, sign: i64) -> Polynomial {
    for (term, c) in y {
        *x.entry(term.clone()).or_default() += sign * c;
    }
    x.into_iter().filter(|term| term.1 != 0).collect()
}

struct Evaluator<'a> {
    tokens: &'a [&'a str],
    names: &'a HashMap<String, Polynomial>,
    is_notation: bool,
}

impl Evaluator<'_> {
    fn take(&mut self, tokens: &[&str]) -> Option<String> {
        let next = self
            .tokens
            .first()
            .filter(|next| tokens.contains(next))?
            .to_string();
        self.tokens = &self.tokens[1..];
        Some(next)
    }

    fn sum(&mut self) -> Option<Polynomial> {
        let mut sum = self.product()?;
        while let Some(sign) = self.take(&["+", "-"]) {
            sum = plus(sum, &self.product()?, if sign == "+" { 1 } else { -1 });
        }
        Some(sum)
    }

    fn product(&mut self) -> Option<Polynomial> {
        let mut value = self.factor()?;
        loop {
            let follows = self.is_notation
                && self.tokens.first().is_some_and(|next| {
                    next.starts_with(|c: char| c == '(' || c.is_alphanumeric())
                });
            value = match self.take(&["*", "@", "/"]).as_deref() {
                Some("/") => product(
                    &value,
                    &Polynomial::from([(Vec::new(), ONE * ONE / self.factor()?.get(&Vec::new())?)]),
                ),
                None if !follows => return Some(value),
                _ => product(&value, &self.factor()?),
            };
        }
    }

    fn factor(&mut self) -> Option<Polynomial> {
        let (&token, rest) = self.tokens.split_first()?;
        self.tokens = rest;
        match (token, token.parse::<i64>()) {
            ("+" | "-", _) => Some(plus(
                Polynomial::new(),
                &self.factor()?,
                if token == "+" { 1 } else { -1 },
            )),
            ("(", _) => {
                let sum = self.sum()?;
                self.take(&[")"]).and(Some(sum))
            }
            (_, Ok(number)) => Some(plus(
                Polynomial::new(),
                &[(Vec::new(), number * ONE)].into(),
                1,
            )),
            _ if token.starts_with(['a', 'b']) && !self.names.contains_key(token) => {
                Some([(vec![token.into()], ONE)].into())
            }
            _ => self.names.get(token).cloned(),
        }
    }
}

/// Whether the lines multiply two 2×2 matrices, unless they are no program.
fn evaluate(lines: &[Vec<&str>], dialect: &Dialect) -> Option<bool> {
    let mut names = HashMap::new();
    for line in lines {
        let line = line
            .split(|token| dialect.comments.contains(token))
            .next()?;
        let [name, "=", tokens @ ..] = line else {
            line.is_empty().then_some(())?;
            continue;
        };
        let (other, tokens) = if let [other, "=", tokens @ ..] = tokens {
            (other, tokens)
        } else {
            (name, tokens)
        };
        let mut evaluator = Evaluator {
            tokens,
            names: &names,
            is_notation: dialect.is_notation,
        };
        let value = evaluator.sum()?;
        if !evaluator.tokens.is_empty() {
            return None;
        }
        names.extend([name, other].map(|name| (name.to_string(), value.clone())));
    }
    let wanted = |i, k| {
        (1..=2)
            .map(|j| (vec![format!("a{i}{j}"), format!("b{j}{k}")], ONE))
            .collect::<Polynomial>()
    };
    let outputs = [(1, 1), (1, 2), (2, 1), (2, 2)]
        .map(|(i, k)| Some(*names.get(&format!("c{i}{k}"))? == wanted(i, k)));
    outputs
        .into_iter()
        .try_fold(true, |all, holds| Some(holds? && all))
}

fn text_of(
    lines: &[Vec<&str>],
    Dialect {
        head,
        around: [before, after],
        tail,
        ..
    }: &Dialect,
) -> String {
    lines.iter().fold(head.to_string(), |text, line| {
        format!("{text}{before}{}{after}\n", line.join(" "))
    }) + tail
}

fn strassen() -> Vec<Vec<&'static str>> {
    STRASSEN
        .lines()
        .map(|line| line.split(' ').collect())
        .collect()
}

#[test]
fn the_listing_holds_in_each_dialect() {
    for dialect in &DIALECTS {
        assert_eq!(
            check_text(text_of(&strassen(), dialect), None)
                .unwrap()
                .counts()
                .additions,
            18
        );
        assert_eq!(evaluate(&strassen(), dialect), Some(true));
    }
}

#[test]
fn one_token_more_or_less_never_gives_a_wrong_verdict() {
    let mut wrong = Vec::new();
    let mut verdicts = 0;
    let places: Vec<(usize, usize)> = strassen()
        .iter()
        .enumerate()
        .flat_map(|(line, tokens)| (0..=tokens.len()).map(move |place| (line, place)))
        .collect();
    for (number, dialect) in DIALECTS.iter().enumerate() {
        for (&(line, place), inserted) in places.iter().flat_map(|place| {
            TOKENS
                .map(Some)
                .into_iter()
                .chain([None])
                .map(move |token| (place, token))
        }) {
            let mut lines = strassen();
            let end = (place + usize::from(inserted.is_none())).min(lines[line].len());
            lines[line].splice(place..end, inserted);
            let verdict = match check_text(text_of(&lines, dialect), Some(Ring::Q)) {
                Ok(_) => Some(true),
                Err(error) => (error.kind() == ErrorKind::Refuted).then_some(false),
            };
            verdicts += usize::from(verdict.is_some());
            if verdict.is_some() && verdict != evaluate(&lines, dialect) {
                wrong.push(format!(
                    "dialect {number}: {verdict:?} for {}",
                    lines[line].join(" ")
                ));
            }
        }
    }
    assert!(
        wrong.is_empty() && verdicts > 1500,
        "{verdicts} verdicts, and these are wrong:\n{}",
        wrong.join("\n")
    );
}
