//! Matrices as lists in brackets: Mathematica's nested lists, and Maple's `TriadSet`.

use fewadds_certificates::limits::{MAX_ENTRIES, MAX_RANK, at_most};
use fewadds_certificates::{Form, Shape};

use super::listing::programs_in;
use super::looks::opening;
use crate::claims::builder::naive_scheme;
use crate::claims::claim::{Claim, Doubt, Found};
use crate::claims::request::Request;
use crate::meaning::units::{Programs, with_outline};
use crate::support::error::{Error, Result};
use crate::support::message::{Setting, message};
use crate::text::dialect::Dialect;
use crate::text::numbers::{Row, parse_number};
use crate::text::source::{Source, blank};

/// A matrix: its rows and columns, its entries, and where it starts.
struct Grid {
    sides: (usize, usize),
    entries: Row,
    offset: usize,
}

struct Cursor<'a> {
    source: &'a Source,
    offset: usize,
}

/// A list of triples of matrices. With no commas, or beside other statements, it is left to the
/// reader of arrays.
pub(super) fn fits_nested(Request { source, .. }: &Request) -> bool {
    let value = source
        .data
        .split_once('=')
        .filter(|(name, _)| !name.contains(['{', '[']))
        .map_or(&*source.data, |parts| parts.1);
    let is_alone = source.dialect != Dialect::Python && value.contains(',') && !value.contains('=');
    let depth = opening(value, 5)
        .chars()
        .take_while(|c| "{[".contains(*c))
        .count();
    is_alone && (depth == 4 || (depth > 1 && value.trim_start().starts_with('{')))
}

pub(super) fn fits_maple(request: &Request) -> bool {
    request.source.data.contains("TriadSet")
        || request.source.data.contains("triadset")
        || request.source.data.contains("TRIADSET")
}

/// `{{A, B, Cᵀ}, …}`, perhaps assigned to a name.
pub(super) fn read_nested(source: &Source) -> Result<Claim> {
    let mut cursor = Cursor {
        source,
        offset: source
            .data
            .find('=')
            .filter(|&sign| !source.data[..sign].contains(['{', '[']))
            .map_or(0, |sign| sign + 1),
    };
    let is_mathematica = cursor.rest().starts_with('{');
    let products = cursor.list(MAX_RANK, |cursor| cursor.list(3, Cursor::grid))?;
    while cursor.take(";") || cursor.take(",") {}
    if !cursor.rest().is_empty() {
        return Err(cursor.expected("the end of the file"));
    }
    let mut claim = scheme(source, products)?;
    if !is_mathematica {
        let text = message![
            "the third matrix of each product is C transposed, as in Mathematica's lists (",
            Setting::FORMAT.with("arrays"),
            " tries C too)"
        ];
        claim.guess(Doubt::IfTransposed, text);
    }
    Ok(claim)
}

/// `TriadSet([Triad([Matrix(…), Matrix(…), Matrix(…)]), …])`. If the other statements are a
/// listing, that is counted.
pub(super) fn read_maple<'a>(request: &'a Request) -> Result<Found<'a>> {
    let (tensor, place) = read_triads(request.source)?;
    let data = &request.source.data;
    // Most files assign only A, B, C and the tensor.
    if data[..place.start].matches('=').count() + data[place.end..].matches('=').count() <= 4 {
        return Ok(tensor.into());
    }
    let rest = request.source.reduced_to(
        [
            &data[..place.start],
            "0",
            &blank(&data[place.start + 1..place.end]),
            &data[place.end..],
        ]
        .concat(),
        Dialect::Maple,
    );
    let Programs {
        parts,
        are_found: has_programs,
    } = with_outline(&rest, |globals| {
        Ok(programs_in(globals, &request.about(&rest)))
    })?;
    let is_unfinished = || {
        rest.data
            .lines()
            .filter(|line| line.contains(":=") && line.contains('*') && !line.contains("add("))
            .nth(1)
            .is_some()
    };
    Ok(if has_programs || is_unfinished() {
        Found::Parts(
            parts
                .into_iter()
                .map(|part| part.beside("the tensor", tensor.clone()))
                .collect(),
        )
    } else {
        tensor.into()
    })
}

/// The tensor, and where it stands.
fn read_triads(source: &Source) -> Result<(Claim, std::ops::Range<usize>)> {
    let lowercase = source.data.to_ascii_lowercase();
    let mut sets = lowercase
        .match_indices("triadset")
        .map(|found| found.0)
        .filter(|&at| lowercase[at + 8..].trim_start().starts_with('('));
    let offset = sets
        .next()
        .ok_or_else(|| source.error(0, "found no TriadSet(…)"))?;
    if let Some(second) = sets.next() {
        return Err(source.error(
            second,
            "the file has a second TriadSet; give each a file of its own",
        ));
    }
    let matrix = |cursor: &mut Cursor| {
        cursor.call("Matrix", |cursor| {
            // The sides are stated before the rows, and options may follow them.
            let rest = cursor.rest();
            let sides = &rest[..rest
                .find(|c: char| !(c.is_ascii_digit() || c.is_whitespace() || c == ','))
                .unwrap_or(0)];
            cursor.offset += sides.len();
            let grid = cursor.grid()?;
            let stated = sides
                .split(',')
                .map(str::trim)
                .filter(|side| !side.is_empty());
            if !stated
                .zip([grid.sides.0, grid.sides.1])
                .all(|(stated, found)| stated.parse() == Ok(found))
            {
                return Err(source.error(
                    grid.offset,
                    "this matrix does not have the rows and columns that it states",
                ));
            }
            if cursor.rest().starts_with(',') {
                cursor.offset += cursor.rest().find([')', '(']).unwrap_or(0);
            }
            Ok(grid)
        })
    };
    let triad = |cursor: &mut Cursor| cursor.call("Triad", |cursor| cursor.list(3, matrix));
    let mut cursor = Cursor { source, offset };
    let products = cursor.call("TriadSet", |cursor| cursor.list(MAX_RANK, triad))?;
    Ok((scheme(source, products)?, offset..cursor.offset))
}

fn scheme(source: &Source, products: Vec<Vec<Grid>>) -> Result<Claim> {
    let Some([a, b, ..]) = products.first().map(|grids| &grids[..]) else {
        return Err(source.error(0, "expected a list of products, each of three matrices"));
    };
    let n = a.sides.0;
    let m = a.sides.1;
    let p = b.sides.1;
    let shape = source.refusal(a.offset, Shape::new(n, m, p))?;
    let mut forms: Vec<[Form; 3]> = Vec::new();
    for grids in products {
        let sides: Vec<(usize, usize)> = grids.iter().map(|grid| grid.sides).collect();
        match <[Grid; 3]>::try_from(grids) {
            Ok(grids) if sides == [(n, m), (m, p), (p, n)] => {
                forms.push(grids.map(|grid| grid.entries.into_form()))
            }
            other => {
                let offset = other.map_or_else(
                    |grids| grids.first().map_or(0, |grid| grid.offset),
                    |grids| grids[0].offset,
                );
                return Err(source.error(offset, format!("expected matrices of {n}x{m}, {m}x{p} and {p}x{n}, the last for C transposed; found {sides:?}")));
            }
        }
    }
    source.refusal(0, naive_scheme(shape, forms))
}

impl<'a> Cursor<'a> {
    /// What is left, after moving past any space.
    fn rest(&mut self) -> &'a str {
        let rest = self.source.data[self.offset..].trim_start();
        self.offset = self.source.data.len() - rest.len();
        rest
    }

    fn take(&mut self, word: &str) -> bool {
        let found = self
            .rest()
            .get(..word.len())
            .is_some_and(|start| start.eq_ignore_ascii_case(word));
        self.offset += if found { word.len() } else { 0 };
        found
    }

    fn expected(&mut self, what: &str) -> Error {
        match self.rest().chars().next() {
            Some(found) => self
                .source
                .error(self.offset, format!("expected {what}, found {found:?}")),
            None => self.source.error(
                self.source.end(),
                format!("expected {what}, but the file ends"),
            ),
        }
    }

    fn call<T>(
        &mut self,
        function: &str,
        argument: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        if !(self.take(function) && self.take("(")) {
            return Err(self.expected(&format!("{function}(…)")));
        }
        let value = argument(self)?;
        if self.take(")") {
            Ok(value)
        } else {
            Err(self.expected("`)`"))
        }
    }

    fn list<T>(
        &mut self,
        most: usize,
        mut item: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let closer = [("{", "}"), ("[", "]")]
            .into_iter()
            .find(|pair| self.take(pair.0))
            .ok_or_else(|| self.expected("a list"))?
            .1;
        let mut items = Vec::new();
        while !self.take(closer) {
            self.source.refusal(
                self.offset,
                at_most("items in this list", items.len() + 1, most),
            )?;
            items.push(item(self)?);
            if !self.take(",") && !self.rest().starts_with(closer) {
                return Err(self.expected(&format!("`,` or `{closer}`")));
            }
        }
        Ok(items)
    }

    fn grid(&mut self) -> Result<Grid> {
        self.rest();
        let offset = self.offset;
        let mut entries = Row::default();
        let widths = self.list(MAX_ENTRIES, |cursor| {
            Ok(cursor
                .list(MAX_ENTRIES, |cursor| cursor.entry(&mut entries))?
                .len())
        })?;
        if widths.windows(2).any(|pair| pair[0] != pair[1]) {
            return Err(self
                .source
                .error(offset, "the rows of this matrix differ in length"));
        }
        Ok(Grid {
            sides: (widths.len(), widths.first().copied().unwrap_or(0)),
            entries,
            offset,
        })
    }

    fn entry(&mut self, entries: &mut Row) -> Result<()> {
        let rest = self.rest();
        let text = rest[..rest.find([',', '}', ']', '{', '[']).unwrap_or(rest.len())].trim_end();
        if text.is_empty() {
            return Err(self.expected("a number"));
        }
        // A line may break beside a sign or a slash, but two digits with a space between are no
        // number.
        let tight = || {
            text.split_inclusive(['-', '/'])
                .flat_map(|part| {
                    part.strip_suffix('/')
                        .map_or([part.trim(), ""], |top| [top.trim(), "/"])
                })
                .collect::<String>()
        };
        entries.push(
            parse_number(text)
                .or_else(|_| parse_number(&tight()))
                .map_err(|message| self.source.error(self.offset, message))?,
        );
        self.offset += text.len();
        Ok(())
    }
}
