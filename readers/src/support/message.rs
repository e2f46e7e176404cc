//! Messages that point to a setting. Each front end has its own word for one: a flag, or a keyword.

use std::borrow::Cow;
use std::fmt;

use fewadds_certificates::Rejection;

/// Something that the caller can state, such as the ring, and perhaps a value for it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Setting {
    /// Its name, with `-` between words.
    pub name: Cow<'static, str>,
    /// The value that is suggested.
    pub value: Option<Cow<'static, str>>,
}

impl Setting {
    pub(crate) const ENTRIES: Self = Self::named("entries");
    pub(crate) const FIELD: Self = Self::named("field");
    pub(crate) const FIRST_INDEX: Self = Self::named("first-index");
    pub(crate) const FORMAT: Self = Self::named("format");
    pub(crate) const IN_PLACE: Self = Self::named("in-place");
    pub(crate) const MATRIX: Self = Self::named("matrix");
    pub(crate) const RING: Self = Self::named("ring");
    pub(crate) const SHAPE: Self = Self::named("shape");
    pub(crate) const TENSOR: Self = Self::named("tensor");
    pub(crate) const THIRD: Self = Self::named("third");

    const fn named(name: &'static str) -> Self {
        Self {
            name: Cow::Borrowed(name),
            value: None,
        }
    }

    pub(crate) fn with(self, value: &'static str) -> Self {
        Self {
            value: Some(value.into()),
            ..self
        }
    }
}

/// It is shown as a flag, unless a front end words it otherwise.
impl fmt::Display for Setting {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "--{}", self.name)?;
        match &self.value {
            Some(value) => write!(formatter, " {value}"),
            None => Ok(()),
        }
    }
}

/// A text, and the settings that it names.
#[derive(Clone, Debug, Default)]
pub(crate) struct Message {
    text: String,
    /// Each with the place in the text where its flag starts.
    settings: Vec<(usize, Setting)>,
}

/// Joins texts, settings and messages.
macro_rules! message {
    ($($part:expr),+ $(,)?) => {
        $crate::support::message::Message::default()$(.and($part))+
    };
}
pub(crate) use message;

impl Message {
    pub fn and(mut self, more: impl Into<Self>) -> Self {
        let more = more.into();
        for (start, setting) in more.settings {
            self.settings.push((self.text.len() + start, setting));
        }
        self.text += &more.text;
        self
    }

    /// This message, and after it in brackets the `settings` that choose otherwise.
    pub fn chosen_by<const N: usize>(mut self, settings: [Setting; N]) -> Self {
        for (number, setting) in settings.into_iter().enumerate() {
            self = self.and(if number == 0 { " (" } else { ", " }).and(setting);
        }
        self.and(")")
    }

    /// What a command line says of its own flags. A word that `is_value` after one is its value.
    pub fn of_usage(text: &str, is_value: impl Fn(&str) -> bool) -> Self {
        let is_in_word = |c: char| c.is_ascii_alphanumeric() || c == '-';
        let mut message = Self::default();
        let mut rest = text;
        while let Some((before, flag)) = rest.split_once("--") {
            let (name, after) = flag.split_at(flag.find(|c| !is_in_word(c)).unwrap_or(flag.len()));
            let next = after.strip_prefix(' ').unwrap_or_default();
            let word = next.split(|c| !is_in_word(c)).next().unwrap_or_default();
            let value = is_value(word).then(|| word.to_string().into());
            rest = match next.split_once('>') {
                _ if value.is_some() => &next[word.len()..],
                Some((placeholder, later)) if placeholder.starts_with('<') => later,
                _ => after,
            };
            let name = name.to_string().into();
            message = message.and(before).and(Setting { name, value });
        }
        message.and(rest)
    }

    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// The text, with what `word` makes of each setting.
    pub fn worded(&self, word: impl Fn(&Setting) -> String) -> String {
        let mut text = String::new();
        let mut end = 0;
        for (start, setting) in &self.settings {
            text += &self.text[end..*start];
            text += &word(setting);
            end = start + setting.to_string().len();
        }
        text + &self.text[end..]
    }
}

impl fmt::Display for Message {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}

impl From<String> for Message {
    fn from(text: String) -> Self {
        Self {
            text,
            settings: Vec::new(),
        }
    }
}

impl From<&str> for Message {
    fn from(text: &str) -> Self {
        text.to_string().into()
    }
}

impl From<Rejection> for Message {
    fn from(rejection: Rejection) -> Self {
        rejection.to_string().into()
    }
}

impl From<Setting> for Message {
    fn from(setting: Setting) -> Self {
        Self {
            text: setting.to_string(),
            settings: vec![(0, setting)],
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn as_keyword(setting: &Setting) -> String {
        format!(
            "{}={}",
            setting.name,
            setting.value.as_deref().unwrap_or("")
        )
    }

    #[test]
    fn a_setting_is_worded_anew_and_a_text_like_one_is_not() {
        let message =
            message!["found --shape; give ", Setting::RING.with("f2")].chosen_by([Setting::THIRD]);
        assert_eq!(message.as_str(), "found --shape; give --ring f2 (--third)");
        assert_eq!(
            message.worded(as_keyword),
            "found --shape; give ring=f2 (third=)"
        );
    }

    #[test]
    fn a_usage_error_gives_up_its_flags() {
        let message = Message::of_usage("'--steps <N>' needs --basis free, or --lp", |word| {
            word == "free"
        });
        assert_eq!(
            message.worded(as_keyword),
            "'steps=' needs basis=free, or lp="
        );
    }
}
