//! Tells the prose that people put above their data.

const MAX_TITLE_LINES: usize = 8;

/// The length of the lines at the start of `data` that are a title.
pub(super) fn title_length(data: &str) -> usize {
    let mut length = 0;
    let mut titles = 0;
    for line in data.split_inclusive('\n') {
        let words = line.trim_ascii();
        titles += usize::from(!words.is_empty());
        if titles > MAX_TITLE_LINES || !is_title(words.as_bytes()) {
            break;
        }
        length += line.len();
    }
    length
}

/// The length of the title above code, whose own lines may look like prose. It must end with a
/// rule.
pub(super) fn underlined_length(data: &str) -> usize {
    let title = &data[..title_length(data)];
    ["\n===", "\n---"]
        .iter()
        .filter_map(|rule| title.rfind(rule))
        .max()
        .map_or(0, |rule| {
            title[rule + 1..]
                .find('\n')
                .map_or(title.len(), |end| rule + end + 2)
        })
}

/// Whether a line is prose or a rule under it. A line that could be damaged data is not.
fn is_title(line: &[u8]) -> bool {
    if line.iter().all(|byte| b"=-*~_`".contains(byte)) {
        return true;
    }
    if line.len() > 300
        || b"{[\\$&".contains(&line[0])
        || line.contains(&b'|')
        || line.windows(2).any(|pair| pair == b"[[" || pair == b"{{")
        || line
            .windows(5)
            .any(|word| word.eq_ignore_ascii_case(b"triad"))
    {
        return false;
    }
    let words = line
        .split(|byte| byte.is_ascii_whitespace())
        .filter(|word| !word.is_empty());
    let is_prose = |word: &&[u8]| {
        word.split(|byte| byte.is_ascii() && !byte.is_ascii_alphabetic())
            .any(|letters| letters.len() >= 3)
    };
    match line.iter().position(|&byte| byte == b'=') {
        // An assignment has one name before its sign.
        Some(sign) => {
            line[..sign]
                .split(u8::is_ascii_whitespace)
                .filter(is_prose)
                .count()
                >= 2
        }
        None => {
            words.clone().next().is_some_and(|word| is_prose(&word))
                || 3 * words.clone().filter(is_prose).count() >= words.count()
        }
    }
}
