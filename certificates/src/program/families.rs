//! The definitions of the named bilinear maps.

use std::fmt;
use std::str::FromStr;

use crate::{Leg, Modulus, Rejection};

/// A term: the entries of a, b and c, and the coefficient of aᵢ·bⱼ in cₖ.
pub type Term = ([usize; 3], i32);

/// The longest side of a structured matrix. The limits of a tensor apply besides.
const MAX_SIDE: usize = 512;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Family {
    /// The product of polynomials with so many coefficients, lowest first.
    Polynomials([usize; 2]),
    /// The product of polynomials modulo another. If it `is_binary`, it is over F2 alone.
    Residues { modulus: Modulus, is_binary: bool },
    /// Each kind is one of `gulsk`. Unless it `is_full`, C lacks the entries that are always 0.
    Structured {
        kinds: [char; 2],
        sides: [usize; 3],
        is_full: bool,
    },
}

/// The free entry that stands at a row and a column of a matrix of this `kind`, and its sign.
fn free_entry(kind: char, (row, column): (usize, usize)) -> Option<((usize, usize), i32)> {
    match kind {
        'u' if row > column => None,
        'l' if row < column => None,
        'k' if row == column => None,
        's' | 'k' if row > column => Some(((column, row), if kind == 'k' { -1 } else { 1 })),
        _ => Some(((row, column), 1)),
    }
}

impl Family {
    pub fn sizes(&self) -> [usize; 3] {
        match *self {
            Self::Polynomials([n, m]) => [n, m, n.saturating_add(m).saturating_sub(1)],
            Self::Residues { ref modulus, .. } => [modulus.degree(); 3],
            Self::Structured { .. } => {
                Leg::ALL.map(|leg| self.places(leg).map_or(0, |places| places.len()))
            }
        }
    }

    /// The free entries of a structured matrix, row by row.
    pub fn places(&self, leg: Leg) -> Option<Vec<(usize, usize)>> {
        let Self::Structured {
            kinds,
            sides: [n, m, p],
            is_full,
        } = *self
        else {
            return None;
        };
        let (rows, columns) = [(n, m), (m, p), (n, p)][leg as usize];
        let is_free = |&(i, k): &(usize, usize)| match kinds.get(leg as usize) {
            Some(&kind) => free_entry(kind, (i, k)).is_some_and(|entry| entry.0 == (i, k)),
            None => {
                is_full
                    || (0..m).any(|j| {
                        free_entry(kinds[0], (i, j))
                            .and(free_entry(kinds[1], (j, k)))
                            .is_some()
                    })
            }
        };
        Some(
            (0..rows * columns)
                .map(|entry| (entry / columns, entry % columns))
                .filter(is_free)
                .collect(),
        )
    }

    /// The terms. Nothing is worked out before the first is asked for, so the sizes can be checked
    /// first.
    pub fn terms(&self) -> impl Iterator<Item = Term> {
        std::iter::once(self).flat_map(|family| {
            let [a, b, c] = family.sizes();
            let pairs = (0..a * b).map(move |pair| (pair / b, pair % b));
            match *family {
                Self::Polynomials(_) => pairs.map(|(i, j)| ([i, j, i + j], 1)).collect(),
                Self::Residues {
                    ref modulus,
                    is_binary,
                } => {
                    let powers = modulus.powers(is_binary).expect("they were found to fit");
                    let triples = pairs.flat_map(|(i, j)| (0..c).map(move |k| [i, j, k]));
                    let terms = triples.map(|[i, j, k]| ([i, j, k], powers[i + j][k]));
                    terms.filter(|term| term.1 != 0).collect()
                }
                Self::Structured {
                    kinds,
                    sides: [_, m, _],
                    ..
                } => family.structured_terms(kinds, m),
            }
        })
    }

    fn structured_terms(&self, kinds: [char; 2], inner: usize) -> Vec<Term> {
        let places = Leg::ALL.map(|leg| self.places(leg).unwrap_or_default());
        let entry = |leg: usize, place| {
            let (place, sign) = free_entry(kinds[leg], place)?;
            Some((places[leg].binary_search(&place).ok()?, sign))
        };
        let term = |output: usize, j: usize| {
            let (i, k) = places[2][output];
            let left = entry(0, (i, j))?;
            let right = entry(1, (j, k))?;
            Some(([left.0, right.0, output], left.1 * right.1))
        };
        (0..places[2].len() * inner)
            .filter_map(|at| term(at / inner, at % inner))
            .collect()
    }
}

fn sides<const N: usize>(text: &str) -> Option<[usize; N]> {
    text.split('x')
        .map(|side| side.parse().ok())
        .collect::<Option<Vec<usize>>>()?
        .try_into()
        .ok()
}

impl FromStr for Family {
    type Err = Rejection;

    fn from_str(name: &str) -> Result<Self, Rejection> {
        let refuse = |expected: &str| {
            Rejection::Malformed(format!("{name:?} is no tensor: expected {expected}"))
        };
        match name.split(':').collect::<Vec<_>>()[..] {
            ["poly", lengths] => sides(lengths)
                .map(Self::Polynomials)
                .ok_or_else(|| refuse("poly:NxM")),
            ["gf2", modulus] => {
                let bits = modulus.parse::<Modulus>()?.bits();
                Ok(Self::Residues {
                    modulus: Modulus::of_bits(bits).expect("a modulus is monic"),
                    is_binary: true,
                })
            }
            ["mod", modulus] => {
                let modulus: Modulus = modulus.parse()?;
                if modulus.powers(false).is_none() {
                    return Err(Rejection::Malformed(format!(
                        "the modulus {modulus} is too large: the product has a coefficient of more than 32 bits; gf2: takes it mod 2"
                    )));
                }
                Ok(Self::Residues {
                    modulus,
                    is_binary: false,
                })
            }
            ["structured", kinds, shape, ref rest @ ..] if matches!(rest, [] | ["full"]) => {
                let kinds: Option<[char; 2]> = kinds.chars().collect::<Vec<_>>().try_into().ok();
                let kinds = kinds.filter(|kinds| kinds.iter().all(|&kind| "gulsk".contains(kind)));
                let kinds = kinds.ok_or_else(|| refuse("two of the kinds g, u, l, s and k"))?;
                let sides: Option<[usize; 3]> = sides(shape);
                let sides =
                    sides.filter(|sides| sides.iter().all(|side| (1..=MAX_SIDE).contains(side)));
                let sides = sides.ok_or_else(|| {
                    refuse(&format!("a shape NxMxP with sides from 1 to {MAX_SIDE}"))
                })?;
                if (0..2).any(|leg| kinds[leg] != 'g' && sides[leg] != sides[leg + 1]) {
                    return Err(refuse("a square matrix wherever the kind is not g"));
                }
                Ok(Self::Structured {
                    kinds,
                    sides,
                    is_full: !rest.is_empty(),
                })
            }
            _ => Err(refuse(
                "poly:NxM, gf2:0x…, mod:x^6-7 or structured:XY:NxMxP",
            )),
        }
    }
}

impl fmt::Display for Family {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Polynomials([n, m]) => write!(formatter, "poly:{n}x{m}"),
            Self::Residues {
                ref modulus,
                is_binary: true,
            } => write!(formatter, "gf2:{:#x}", modulus.bits()),
            Self::Residues { ref modulus, .. } => write!(formatter, "mod:{modulus}"),
            Self::Structured {
                kinds: [x, y],
                sides: [n, m, p],
                is_full,
            } => {
                write!(
                    formatter,
                    "structured:{x}{y}:{n}x{m}x{p}{}",
                    if is_full { ":full" } else { "" }
                )
            }
        }
    }
}
