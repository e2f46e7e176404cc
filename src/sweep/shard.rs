//! Which part of a sweep a process does.

use std::str::FromStr;

use crate::{Error, Result};

const MAX_SHARDS: u64 = 100_000;

/// Part `index` of `count`. Parts count from 0 or from 1, as the scheduler likes: 0 and `count` are the same part.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shard {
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

    /// The shard of this task of a Slurm job array, given a way to look up its environment.
    pub fn from_slurm(variable: impl Fn(&str) -> Option<String>) -> Result<Option<Self>> {
        if variable("SLURM_ARRAY_TASK_ID").is_none() {
            return Ok(None);
        }
        let number =
            |name: &str| variable(&format!("SLURM_ARRAY_TASK_{name}"))?.parse::<u32>().ok().map(u64::from);
        let shard = || {
            let (task, step) = (number("ID")?, number("STEP").unwrap_or(1));
            let span = number("MAX")
                .zip(number("MIN"))
                .and_then(|(last, first)| last.checked_sub(first)?.checked_div(step));
            let count = number("COUNT")
                .or(span.map(|span| span + 1))
                .filter(|count| span.is_none_or(|span| span + 1 == *count))?;
            match number("MIN").unwrap_or(0) {
                0 | 1 if step == 1 => Self::new(task, count),
                first => Self::new(task.checked_sub(first)?.checked_div(step)?, count),
            }
        };
        shard().map(Some).ok_or_else(|| {
            Error::unusable("the tasks of this Slurm array are not one even range; give --shard I/N")
        })
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let shard = text
            .split_once('/')
            .and_then(|(index, count)| Self::new(index.parse().ok()?, count.parse().ok()?));
        shard.ok_or_else(|| {
            format!("expected I/N, with I from 0 to N-1 or from 1 to N, and N from 1 to {MAX_SHARDS}")
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn slurm(variables: &[(&str, &str)]) -> Result<Option<(u64, u64)>> {
        let look_up = |name: &str| {
            variables
                .iter()
                .find(|entry| name == format!("SLURM_ARRAY_TASK_{}", entry.0))
                .map(|entry| entry.1.to_string())
        };
        Ok(Shard::from_slurm(look_up)?.map(|shard| (shard.index, shard.count)))
    }

    #[test]
    fn an_even_array_gives_each_task_its_own_shard() {
        assert_eq!(slurm(&[]).unwrap(), None);
        assert_eq!(slurm(&[("ID", "3"), ("MIN", "1"), ("MAX", "3"), ("COUNT", "3")]).unwrap(), Some((3, 3)));
        assert_eq!(
            slurm(&[("ID", "14"), ("MIN", "10"), ("MAX", "16"), ("STEP", "2"), ("COUNT", "4")]).unwrap(),
            Some((2, 4))
        );
    }

    #[test]
    fn an_array_with_holes_is_refused() {
        assert!(slurm(&[("ID", "1"), ("MIN", "1"), ("MAX", "7"), ("COUNT", "3")]).is_err());
        assert!(slurm(&[("ID", "1")]).is_err());
    }
}
