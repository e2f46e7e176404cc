//! Numbers, counts and rows, in the ways that JSON files write them.

use std::fmt;

use fewadds_certificates::Number;
use serde::Deserialize;
use serde::de::{self, Deserializer, SeqAccess, Visitor};

use crate::text::numbers::{Row, parse_number};

/// A whole number, which may be written `3`, `3.0` or `"3"`.
#[derive(Clone, Copy)]
pub(super) struct Count(pub usize);

impl<'de> Deserialize<'de> for Count {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Entry(number) = Entry::deserialize(deserializer)?;
        let count = number
            .to_small_integer()
            .and_then(|count| count.try_into().ok());
        count.map(Self).ok_or_else(|| {
            de::Error::custom(format!(
                "expected a whole number, 0 or more, found {number}"
            ))
        })
    }
}

/// A coefficient: an integer, a short decimal, or a string such as "1/2".
pub(super) struct Entry(pub Number);

impl<'de> Deserialize<'de> for Entry {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct EntryVisitor;
        impl Visitor<'_> for EntryVisitor {
            type Value = Number;

            fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
                formatter.write_str("a number, or a fraction as a string")
            }

            fn visit_i64<E: de::Error>(self, integer: i64) -> Result<Number, E> {
                Ok(integer.into())
            }

            fn visit_u64<E: de::Error>(self, integer: u64) -> Result<Number, E> {
                i64::try_from(integer).map_or_else(
                    |_| self.visit_str(&integer.to_string()),
                    |integer| Ok(integer.into()),
                )
            }

            fn visit_f64<E: de::Error>(self, number: f64) -> Result<Number, E> {
                // Digits beyond these may have been rounded away on the way here.
                match number.to_string() {
                    text if text.len() <= 15 => self.visit_str(&text),
                    _ => Err(E::custom(
                        "this number is too long to be read exactly; write it as a string, such as \"1/3\"",
                    )),
                }
            }

            fn visit_str<E: de::Error>(self, text: &str) -> Result<Number, E> {
                parse_number(text.trim()).map_err(E::custom)
            }
        }
        deserializer.deserialize_any(EntryVisitor).map(Self)
    }
}

impl<'de> Deserialize<'de> for Row {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct RowVisitor;
        impl<'de> Visitor<'de> for RowVisitor {
            type Value = Row;

            fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
                formatter.write_str("a row of numbers")
            }

            fn visit_seq<S: SeqAccess<'de>>(self, mut entries: S) -> Result<Row, S::Error> {
                let mut row = Row::default();
                while let Some(Entry(entry)) = entries.next_element()? {
                    row.push(entry);
                }
                Ok(row)
            }
        }
        deserializer.deserialize_seq(RowVisitor)
    }
}
