//! Which part of a sweep a process does.

use std::str::FromStr;

use fewadds_readers::{Error, Result};
use serde::{Deserialize, Serialize};

const MAX_SHARDS: u64 = 100_000;

/// Part `index` of `count`. Parts count from 0 or from 1, as the scheduler likes: 0 and `count` are
/// the same part.
///
/// It is parsed from `I/N`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    pub(super) index: u64,
    pub(super) count: u64,
}

impl Shard {
    pub(super) fn new(index: u64, count: u64) -> Option<Self> {
        ((1..=MAX_SHARDS).contains(&count) && index <= count).then_some(Self { index, count })
    }

    /// The shard holds every input whose place in the collection leaves this remainder.
    pub(super) fn remainder(self) -> u64 {
        self.index % self.count
    }
}

/// The numbers of a Slurm job array's tasks, which go up evenly.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Numbering {
    first: u32,
    step: u32,
}

impl Numbering {
    /// The shard of the task `number`, if an array of `count` tasks has it.
    fn shard(self, number: u32, count: u64) -> Option<Shard> {
        let offset = number
            .checked_sub(self.first)
            .filter(|offset| offset.is_multiple_of(self.step))?;
        let place = u64::from(offset.checked_div(self.step)?);
        if place >= count {
            return None;
        }
        Shard::new(place + self.first_index(), count)
    }

    /// The index of the first task's shard. The usual arrays count as shards do.
    pub(super) fn first_index(self) -> u64 {
        u64::from(self == Self { first: 1, step: 1 })
    }

    /// The number of the task that does the shard `index`.
    pub(super) fn task(self, index: u64) -> u64 {
        u64::from(self.first) + (index - self.first_index()) * u64::from(self.step)
    }
}

/// One task of a Slurm job array.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ArrayTask {
    number: u32,
    /// The least and the greatest number in the array.
    ends: [Option<u32>; 2],
    step: u32,
    count: Option<u32>,
}

impl ArrayTask {
    /// The task that this process is, given a way to look up its environment.
    pub fn of_environment(variable: impl Fn(&str) -> Option<String>) -> Result<Option<Self>> {
        let number = |name: &str| {
            let name = format!("SLURM_ARRAY_TASK_{name}");
            let parse = |text: String| {
                text.parse()
                    .map_err(|_| Error::unusable(format!("{name} is not a number")))
            };
            variable(&name).map(parse).transpose()
        };
        let Some(own) = number("ID")? else {
            return Ok(None);
        };
        let ends = [number("MIN")?, number("MAX")?];
        let step = number("STEP")?.unwrap_or(1).max(1);
        Ok(Some(Self {
            number: own,
            ends,
            step,
            count: number("COUNT")?,
        }))
    }

    /// The task's shard, and how the tasks are numbered if that is known.
    ///
    /// `dealt` is the count and the numbering of a folder's shards. An array that lies within those
    /// is some of the same tasks, submitted again.
    pub(super) fn shard(
        self,
        dealt: Option<(u64, Option<Numbering>)>,
    ) -> Result<(Shard, Option<Numbering>)> {
        let again = dealt.and_then(|(count, numbering)| {
            let shard = |number: u32| {
                numbering.map_or(Shard::new(number.into(), count), |known| {
                    known.shard(number, count)
                })
            };
            let is_whole = numbering.is_none()
                && self
                    .as_whole_array()
                    .is_some_and(|(shard, _)| shard.count >= count);
            let is_within = self
                .ends
                .into_iter()
                .flatten()
                .all(|end| shard(end).is_some());
            if is_whole || !is_within {
                return None;
            }
            Some((shard(self.number)?, numbering))
        });
        again.or_else(|| self.as_whole_array()).ok_or_else(|| {
            Error::of_usage("the tasks of this Slurm array are neither one even range nor tasks of this folder; give --shard I/N")
        })
    }

    fn as_whole_array(self) -> Option<(Shard, Option<Numbering>)> {
        let [first, last] = self.ends;
        let spanned = last
            .zip(first)
            .and_then(|(last, first)| (last.checked_sub(first)? / self.step).checked_add(1));
        let count = self
            .count
            .or(spanned)
            .filter(|&count| spanned.is_none_or(|spanned| spanned == count))?
            .into();
        match first.map(|first| Numbering {
            first,
            step: self.step,
        }) {
            Some(numbering) => Some((numbering.shard(self.number, count)?, Some(numbering))),
            None => Some((Shard::new((self.number / self.step).into(), count)?, None)),
        }
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let shard = text
            .split_once('/')
            .and_then(|(index, count)| Self::new(index.parse().ok()?, count.parse().ok()?));
        shard.ok_or_else(|| {
            format!(
                "expected I/N, with I from 0 to N-1 or from 1 to N, and N from 1 to {MAX_SHARDS}"
            )
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn slurm(variables: &[(&str, &str)]) -> Result<Option<(u64, u64)>> {
        in_folder(variables, None)
    }

    fn in_folder(
        variables: &[(&str, &str)],
        dealt: Option<(u64, Option<Numbering>)>,
    ) -> Result<Option<(u64, u64)>> {
        let look_up = |name: &str| {
            variables
                .iter()
                .find(|entry| name == format!("SLURM_ARRAY_TASK_{}", entry.0))
                .map(|entry| entry.1.to_string())
        };
        let shard = ArrayTask::of_environment(look_up)?
            .map(|task| task.shard(dealt))
            .transpose()?;
        Ok(shard.map(|(shard, _)| (shard.index, shard.count)))
    }

    #[test]
    fn an_even_array_gives_each_task_its_own_shard() {
        assert_eq!(slurm(&[]).unwrap(), None);
        assert_eq!(
            slurm(&[("ID", "3"), ("MIN", "1"), ("MAX", "3"), ("COUNT", "3")]).unwrap(),
            Some((3, 3))
        );
        assert_eq!(
            slurm(&[
                ("ID", "14"),
                ("MIN", "10"),
                ("MAX", "16"),
                ("STEP", "2"),
                ("COUNT", "4")
            ])
            .unwrap(),
            Some((2, 4))
        );
    }

    #[test]
    fn some_tasks_of_an_earlier_array_keep_their_shards() {
        let some = [
            ("ID", "14"),
            ("MIN", "10"),
            ("MAX", "14"),
            ("STEP", "4"),
            ("COUNT", "2"),
        ];
        assert_eq!(
            in_folder(&some, Some((4, Some(Numbering { first: 10, step: 2 })))).unwrap(),
            Some((2, 4))
        );
        assert_eq!(in_folder(&some, Some((20, None))).unwrap(), Some((14, 20)));
        assert_eq!(
            in_folder(&some, Some((12, Some(Numbering { first: 0, step: 1 })))).unwrap(),
            Some((1, 2))
        );
    }

    #[test]
    fn an_array_with_holes_is_refused() {
        assert!(slurm(&[("ID", "1"), ("MIN", "1"), ("MAX", "7"), ("COUNT", "3")]).is_err());
        assert!(slurm(&[("ID", "1")]).is_err());
    }
}
