//! Names, and the indices that their spelling holds.

use fewadds_certificates::Leg;

/// A variable, or an element of an array, as a file spells it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Name<'a> {
    pub word: &'a str,
    /// What follows in brackets.
    pub indices: Vec<usize>,
}

impl<'a> Name<'a> {
    pub fn plain(word: &'a str) -> Self {
        Self {
            word,
            indices: Vec::new(),
        }
    }

    /// The word without the digits and underscores at its end.
    pub fn stem(&self) -> &'a str {
        self.word
            .trim_end_matches(|c: char| c.is_ascii_digit() || c == '_')
    }

    /// The runs of digits at the end of the word.
    pub fn digits(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.word[self.stem().len()..]
            .split('_')
            .filter(|run| !run.is_empty())
    }

    /// The numbers in the word, and then those in brackets: `A_1_2` and `A[1][2]` both have 1 and
    /// 2.
    pub fn numbers(&self) -> Vec<usize> {
        self.digits()
            .map(|run| run.parse().unwrap_or(usize::MAX))
            .chain(self.indices.iter().copied())
            .collect()
    }

    /// The leg of the matrix that the stem names, if it is A, B or C.
    pub fn matrix(&self) -> Option<Leg> {
        let stem = self.stem();
        ["a", "b", "c"]
            .iter()
            .position(|letter| stem.eq_ignore_ascii_case(letter))
            .map(|letter| Leg::ALL[letter])
    }

    /// The leg of the matrix that the name is one entry of, if it is.
    pub fn leg(&self) -> Option<Leg> {
        let is_entry = matches!(self.digits().count() + self.indices.len(), 1 | 2);
        if is_entry { self.matrix() } else { None }
    }

    /// The index, if the name is one of `stems` and one number.
    pub fn index_after(&self, stems: &[&str]) -> Option<usize> {
        let has_stem = stems
            .iter()
            .any(|stem| self.stem().eq_ignore_ascii_case(stem));
        if let (true, &[index]) = (has_stem, &self.numbers()[..]) {
            Some(index)
        } else {
            None
        }
    }

    /// What a careless writer may take for the same name: another case, or `t_1` for `t1`.
    ///
    /// `t11` and `t1_1` stay apart, except as entries of A, B and C.
    pub fn loosely(&self) -> String {
        let runs: Vec<&str> = self.digits().collect();
        let is_entry = self.leg().is_some() && runs.iter().all(|run| run.len() == 1);
        self.stem().to_lowercase() + &runs.join(if is_entry { "" } else { "_" })
    }
}

impl std::fmt::Display for Name<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(self.word)?;
        for index in &self.indices {
            write!(formatter, "[{index}]")?;
        }
        Ok(())
    }
}

/// The factors in a run of names with nothing between them: `a11b11`, or with no digit `ae`.
pub(crate) fn side_by_side(word: &str) -> Vec<&str> {
    let bytes = word.as_bytes();
    let is_letters = bytes.iter().all(u8::is_ascii_alphabetic);
    let starts = (1..bytes.len()).filter(|&at| {
        bytes[at].is_ascii_alphabetic() && (is_letters || bytes[at - 1].is_ascii_digit())
    });
    starts
        .chain([word.len()])
        .scan(0, |start, end| {
            Some(&word[std::mem::replace(start, end)..end])
        })
        .collect()
}
