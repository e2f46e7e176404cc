//! The many spellings of a name, and the shape that a file's entry names imply.

use fewadds_certificates::{Leg, Shape};

use super::builder::shape_with_entries;

/// A name split into its letters and its groups of digits: `A_{1,2}`, `A[1][2]` and `A1_2` are alike.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Name {
    pub stem: String,
    groups: Vec<String>,
}

impl Name {
    pub fn parse(text: &str) -> Self {
        let is_index = |c: char| c.is_ascii_digit() || "_{}[](), ".contains(c);
        let stem = text.trim_end_matches(is_index);
        let mut groups: Vec<String> = text[stem.len()..]
            .split(|c: char| !c.is_ascii_digit())
            .filter(|group| !group.is_empty())
            .map(String::from)
            .collect();
        if groups.iter().all(|group| group.len() == 1) && !groups.is_empty() {
            groups = vec![groups.concat()];
        }
        Self { stem: stem.replace(['{', '}', ' '], ""), groups }
    }

    pub fn lowercase(&self) -> Self {
        Self { stem: self.stem.to_lowercase(), groups: self.groups.clone() }
    }

    /// The leg whose matrix this is an entry of, if it looks like one.
    pub fn leg(&self) -> Option<Leg> {
        let letter = ["a", "b", "c"].iter().position(|letter| self.stem.eq_ignore_ascii_case(letter))?;
        matches!(self.groups.len(), 1 | 2).then_some(Leg::ALL[letter])
    }

    /// The index, if the name is one of `letters` and one number.
    pub fn index_after(&self, letters: &[&str]) -> Option<usize> {
        let [index] = &self.groups[..] else { return None };
        index.parse().ok().filter(|_| letters.iter().any(|letter| self.stem.eq_ignore_ascii_case(letter)))
    }

    /// The ways to read the index as a row and a column.
    fn positions(&self) -> Vec<[usize; 2]> {
        let number = |digits: &str| digits.parse::<u16>().ok().map(usize::from);
        let unpadded =
            |digits: &str| number(digits).filter(|_| digits.len() == 1 || !digits.starts_with('0'));
        match &self.groups[..] {
            [row, column] => number(row).zip(number(column)).map(Into::into).into_iter().collect(),
            [digits] => (1..digits.len().min(6))
                .filter_map(|split| Some([unpadded(&digits[..split])?, unpadded(&digits[split..])?]))
                .collect(),
            _ => Vec::new(),
        }
    }
}

/// The factors in a run of names with nothing between them, such as `a11b11`.
pub(super) fn side_by_side(text: &str) -> Vec<&str> {
    let bytes = text.as_bytes();
    let starts = (1..bytes.len()).filter(|&at| {
        bytes[at].is_ascii_alphabetic() && (bytes[at - 1].is_ascii_digit() || b"}])".contains(&bytes[at - 1]))
    });
    let bounds: Vec<usize> = [0].into_iter().chain(starts).chain([text.len()]).collect();
    bounds.windows(2).map(|pair| &text[pair[0]..pair[1]]).collect()
}

/// How a file numbers the entries of its matrices.
pub(super) struct Numbering {
    pub shape: Shape,
    /// 0 or 1.
    first: usize,
    /// One running index, row by row, in place of a row and a column.
    running: bool,
}

impl Numbering {
    /// Works it out from the entries of A and B. A fault comes with the index of the name at fault.
    ///
    /// `outputs` are the assigned names that look like entries of C.
    pub fn of(
        inputs: &[Name],
        outputs: &[&Name],
        given: Option<Shape>,
    ) -> Result<Self, (Option<usize>, String)> {
        let of_leg = |leg| inputs.iter().filter(move |name| name.leg() == Some(leg));
        if of_leg(Leg::U).next().is_none() || of_leg(Leg::V).next().is_none() {
            return Err((None, "found no entries of both A and B, such as a11 and b11".into()));
        }
        let running = inputs.iter().any(|name| name.positions().is_empty());
        if running {
            let index = |name: &Name| name.index_after(&["a", "b", "c"]);
            let first = inputs.iter().filter_map(index).min().unwrap_or(0).min(1);
            let count = |names: &mut dyn Iterator<Item = &Name>| {
                names.filter_map(index).max().map_or(0, |last| last.saturating_add(1).saturating_sub(first))
            };
            let entries =
                [count(&mut of_leg(Leg::U)), count(&mut of_leg(Leg::V)), count(&mut outputs.iter().copied())];
            let shape = given.map_or_else(|| shape_with_entries(entries), Ok);
            let odd_one = inputs.iter().position(|name| name.positions().is_empty());
            return Ok(Self {
                shape: shape.map_err(|fault| {
                    (odd_one, format!("this entry has one running index, but {fault}; give --shape"))
                })?,
                first,
                running,
            });
        }
        let first = usize::from(
            !inputs.iter().any(|name| name.positions().iter().all(|position| position.contains(&0))),
        );
        if let Some(shape) = given {
            return Ok(Self { shape, first, running });
        }
        let mut extents = [[0; 2]; 2];
        for (index, name) in inputs.iter().enumerate() {
            let mut positions = name.positions();
            positions.retain(|position| position.iter().all(|&part| part >= first));
            let [position] = positions[..] else {
                return Err((Some(index), "this index can be split into a row and a column in more than one way; give --shape, or write it as a1_11".into()));
            };
            let extent = &mut extents[usize::from(name.leg() == Some(Leg::V))];
            *extent = [0, 1].map(|side| extent[side].max(position[side] + 1 - first));
        }
        let [[n, a_columns], [b_rows, p]] = extents;
        Ok(Self {
            shape: Shape::new(n, a_columns.max(b_rows), p).map_err(|fault| (None, fault.to_string()))?,
            first,
            running,
        })
    }

    /// The row-major index of an entry of the matrix of `leg`, or of its transpose.
    pub fn index(&self, name: &Name, leg: Leg, transposed: bool) -> Result<usize, String> {
        let (rows, columns) = self.shape.sides(leg);
        let (rows, columns) = if transposed { (columns, rows) } else { (rows, columns) };
        let indices: Vec<usize> = if self.running {
            name.index_after(&["a", "b", "c"])
                .and_then(|index| index.checked_sub(self.first))
                .filter(|&index| index < rows * columns)
                .into_iter()
                .collect()
        } else {
            let within = |[row, column]: [usize; 2]| {
                Some((row.checked_sub(self.first)?, column.checked_sub(self.first)?))
                    .filter(|at| at.0 < rows && at.1 < columns)
            };
            name.positions()
                .into_iter()
                .filter_map(within)
                .map(|(row, column)| row * columns + column)
                .collect()
        };
        match indices[..] {
            [index] => Ok(index),
            [] => Err(format!(
                "this entry lies outside its {rows}x{columns} matrix, in a scheme of shape {}",
                self.shape
            )),
            _ => {
                Err("this index can be split into a row and a column in more than one way; write it as a1_11"
                    .into())
            }
        }
    }
}
