//! Turns LaTeX into the plain listing that it prints as.
//!
//! What prints nothing goes: colours, phantoms, labels, and braces, which group nothing on the
//! page. A matrix becomes a list of rows. In a formula, a command that is not known here is
//! refused.

use std::collections::HashMap;

use crate::text::source::Fault;

/// What `^{-1}` becomes after a name, so that a printed inverse has a name of its own.
const INVERSE: &str = "_inverse";
const MAX_DEPTH: usize = 100;
/// Most characters that macros may add.
const MAX_EXPANSION: usize = 1 << 24;

/// Commands that print nothing of the formula, by the number of their arguments.
const UNPRINTED: [&str; 3] = [
    "quad qquad enspace thinspace left right middle big Big bigg Bigg bigl bigr Bigl Bigr biggl biggr Biggl Biggr \
     nonumber notag displaystyle textstyle scriptstyle allowdisplaybreaks displaybreak allowbreak hfill hline toprule \
     midrule bottomrule small footnotesize scriptsize tiny normalsize large centering noindent columnbreak newpage \
     bf rm it mathstrut strut State relax",
    "label tag phantom hphantom vphantom color hspace vspace mspace caption section subsection subsubsection paragraph \
     intertext shortintertext documentclass usepackage cline cmidrule rowcolor cellcolor ref eqref cite footnote title author",
    "setlength addtolength setcounter",
];
/// Commands that print their last argument as it is, by the number of arguments before it.
const WRAPPERS: [&str; 3] = [
    "mathbf mathrm mathit mathsf mathtt bm boldsymbol pmb underline boxed smash mathord mathbin mathrel ensuremath \
     mathrlap mathllap mathclap lefteqn underbrace overbrace",
    "textcolor colorbox mathcolor scalebox",
    "multicolumn resizebox fcolorbox",
];
const OPERATORS: &str = "cdot times ast oplus frac";
const OTHER_DEFINITIONS: &str =
    "let gdef edef xdef DeclareRobustCommand RenewDocumentCommand renewrobustcmd";
const TEXTS: &str = "text textrm textbf textit texttt mbox emph";
/// Commands that make another name of their argument, and commands that are names.
const ACCENTS: &str =
    "tilde widetilde hat widehat bar overline check dot vec mathcal mathbb mathfrak";
const LETTERS: &str = "alpha beta gamma delta epsilon zeta eta theta kappa lambda mu nu xi pi rho sigma tau phi varphi chi \
                       psi omega Gamma Delta Theta Lambda Pi Sigma Phi Psi Omega ell";
const FORMULAS: &str = "align alignat flalign aligned alignedat equation eqnarray gather gathered multline split \
                        displaymath math IEEEeqnarray dmath";
const MATRICES: &str = "matrix pmatrix bmatrix smallmatrix psmallmatrix bsmallmatrix";
/// Environments whose `\begin` has one more argument.
const WITH_ARGUMENT: &str =
    "alignat alignedat array tabular longtable minipage multicols IEEEeqnarray subfigure";

fn is_among(list: &str, word: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}

/// Plain text, and for each of its bytes the offset that it comes from.
#[derive(Default)]
pub(super) struct Translation {
    pub text: String,
    pub origins: Vec<u32>,
}

/// The characters that are left, last first, each with its offset.
type Stack = Vec<(char, u32)>;

#[derive(Default)]
struct Translator {
    out: Translation,
    /// Each macro's number of arguments, and its body in reading order.
    macros: HashMap<String, (usize, Stack)>,
    expanded: usize,
    /// The braces and environments that are open, and the macros that were first defined in one.
    groups: isize,
    in_groups: Vec<String>,
    /// For each open environment or `\[`, whether it is a matrix. Text has none of them.
    formulas: Vec<bool>,
    /// Where the open `$` stands in the output.
    inline: Option<usize>,
    /// Whether the present line of text has prose in it.
    is_prose: bool,
}

pub(super) fn translate(data: &str) -> Result<Translation, Fault> {
    let mut translator = Translator::default();
    translator.run(
        data.char_indices().map(|(at, c)| (c, at as u32)).collect(),
        0,
    )?;
    Ok(translator.out)
}

fn take_if(rest: &mut Stack, wanted: impl Fn(char) -> bool) -> Option<char> {
    rest.pop_if(|next| wanted(next.0)).map(|next| next.0)
}

fn take_while(rest: &mut Stack, wanted: impl Fn(char) -> bool) -> String {
    std::iter::from_fn(|| take_if(rest, &wanted)).collect()
}

fn take_text(rest: &mut Stack, text: &str) -> bool {
    let is_next = rest
        .iter()
        .rev()
        .map(|next| next.0)
        .take(text.len())
        .eq(text.chars());
    if is_next {
        rest.truncate(rest.len() - text.len());
    }
    is_next
}

fn skip_arguments(rest: &mut Stack, count: usize, at: u32) -> Result<(), Fault> {
    for _ in 0..count {
        options(rest);
        argument(rest, at)?;
    }
    Ok(())
}

/// Passes over text that does not print, up to and with its `end`.
fn skip_past(rest: &mut Stack, end: &str, at: u32) -> Result<(), Fault> {
    let mut skipped = String::new();
    while let Some((c, _)) = rest.pop() {
        skipped.push(c);
        if skipped.ends_with("\\else") || skipped.ends_with("\\if") {
            break;
        }
        if skipped.ends_with(end) && !rest.last().is_some_and(|next| next.0.is_ascii_alphabetic()) {
            return Ok(());
        }
    }
    Err(Fault::new(
        at as usize,
        format!("expected {end}, with no other conditional before it"),
    ))
}

/// Whether a formula gives a value to a name, or to a matrix of names. `T(n) = 7T(n/2)` does not.
fn is_definition(formula: &str) -> bool {
    let Some((left, _)) = formula.split_once('=') else {
        return false;
    };
    let left = left.trim().trim_end_matches([':', '+', '-']).trim_end();
    if left.contains("[[") {
        return true;
    }
    let (name, indices) = left.split_at(left.find(['(', '[']).unwrap_or(left.len()));
    let is_name = name.starts_with(char::is_alphabetic)
        && name
            .trim_end()
            .chars()
            .all(|c| c.is_alphanumeric() || "_'".contains(c));
    is_name
        && indices
            .chars()
            .all(|c| c.is_ascii_digit() || "()[], ".contains(c))
}

fn spelled(part: &Stack) -> String {
    part.iter().map(|entry| entry.0).collect()
}

/// Passes over a star, and over options in square brackets, which it returns.
fn options(rest: &mut Stack) -> String {
    take_if(rest, |c| c == '*');
    let mut found = String::new();
    while take_if(rest, |c| c == '[').is_some() {
        found += &take_while(rest, |c| c != ']');
        rest.pop();
    }
    found
}

/// The next argument in reading order: a group, a command or a character.
fn argument(rest: &mut Stack, at: u32) -> Result<Stack, Fault> {
    take_while(rest, char::is_whitespace);
    let mut taken = Stack::new();
    let mut depth = 0;
    while let Some(next) = rest.pop() {
        depth += i32::from(next.0 == '{') - i32::from(next.0 == '}');
        taken.push(next);
        if next.0 == '\\' {
            let letters = rest
                .iter()
                .rev()
                .take_while(|entry| entry.0.is_ascii_alphabetic())
                .count();
            taken.extend((0..letters.max(1)).filter_map(|_| rest.pop()));
        }
        if depth <= 0 {
            return Ok(if taken[0].0 == '{' {
                taken[1..taken.len() - 1].to_vec()
            } else {
                taken
            });
        }
    }
    Err(Fault::new(
        at as usize,
        "an argument is missing here, or its brace is not closed",
    ))
}

impl Translator {
    fn put(&mut self, text: &str, at: u32) {
        self.out.text += text;
        self.out.origins.resize(self.out.text.len(), at);
    }

    fn cut_to(&mut self, length: usize) {
        self.out.text.truncate(length);
        self.out.origins.truncate(length);
    }

    fn ends_with_name(&self) -> bool {
        let text = self.out.text.trim_end_matches(' ');
        let word = text
            .rsplit(|c: char| !c.is_alphanumeric() && c != '_')
            .next();
        word.is_some_and(|word| word.starts_with(char::is_alphabetic))
    }

    fn is_in_formula(&self) -> bool {
        self.inline.is_some() || !self.formulas.is_empty()
    }

    /// Translates `part`, which is in reading order.
    fn run(&mut self, mut rest: Stack, depth: usize) -> Result<(), Fault> {
        rest.reverse();
        let mut starts_line = depth == 0;
        while let Some(&(c, at)) = rest.last() {
            if depth > MAX_DEPTH {
                return Err(Fault::new(
                    at as usize,
                    format!("past the limit of {MAX_DEPTH} nested commands"),
                ));
            }
            if std::mem::replace(&mut starts_line, c == '\n' && depth == 0) && !self.is_in_formula()
            {
                self.is_prose = is_prose(&rest);
            }
            rest.pop();
            self.groups += isize::from(c == '{') - isize::from(c == '}');
            let in_matrix = self.formulas.last() == Some(&true);
            match c {
                '\\' => self.command(&mut rest, at, depth)?,
                '$' if take_if(&mut rest, |c| c == '$').is_some() => {
                    self.display(self.formulas.is_empty(), at)
                }
                '$' => self.toggle_inline(at),
                '\n' => self.put(if self.is_in_formula() { " " } else { "\n" }, at),
                _ if self.is_prose && !self.is_in_formula() => {}
                '{' | '}' => {}
                '&' if in_matrix => self.put(",", at),
                '&' | '~' => self.put("  ", at),
                '_' => self.subscript(&mut rest, at, depth)?,
                '^' if self.ends_with_name() && take_text(&mut rest, "{-1}") => {
                    self.cut_to(self.out.text.trim_end_matches(' ').len());
                    self.put(&format!("{INVERSE} "), at);
                }
                _ => self.put(c.encode_utf8(&mut [0; 4]), at),
            }
        }
        Ok(())
    }

    fn display(&mut self, opens: bool, at: u32) {
        if opens {
            self.formulas.push(false);
        } else {
            self.formulas.pop();
        }
        self.put("\n", at);
    }

    /// In prose, only a definition is a part of the listing.
    fn toggle_inline(&mut self, at: u32) {
        match self.inline.take() {
            None => self.inline = Some(self.out.text.len()),
            Some(start) if self.is_prose && !is_definition(&self.out.text[start..]) => {
                self.cut_to(start)
            }
            Some(_) if self.is_prose => self.put(";", at),
            Some(_) => {}
        }
        self.put(" ", at);
    }

    /// `_{1,2}` becomes `_1_2`, as a part of the name before it.
    fn subscript(&mut self, rest: &mut Stack, at: u32, depth: usize) -> Result<(), Fault> {
        let digits = take_while(rest, |c| c.is_ascii_digit());
        self.cut_to(self.out.text.trim_end_matches(' ').len());
        let start = self.out.text.len();
        if digits.is_empty() {
            self.run(argument(rest, at)?, depth + 1)?
        } else {
            self.put(&digits, at)
        }
        let parts: Vec<&str> = self.out.text[start..]
            .split([',', ' '])
            .filter(|part| !part.is_empty())
            .collect();
        let index = format!("_{}", parts.join("_"));
        if !index.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') {
            return Err(Fault::new(
                at as usize,
                "this subscript is not read: it may hold only letters, digits and commas",
            ));
        }
        self.cut_to(start);
        self.put(&index, at);
        if rest.last().is_none_or(|next| !"'_".contains(next.0)) {
            self.put(" ", at);
        }
        Ok(())
    }

    fn command(&mut self, rest: &mut Stack, at: u32, depth: usize) -> Result<(), Fault> {
        let mut name = take_while(rest, |c| c.is_ascii_alphabetic());
        if name.is_empty() {
            name.extend(rest.pop().map(|next| next.0));
        }
        let in_matrix = self.formulas.last() == Some(&true);
        match &*name {
            _ if self.macros.contains_key(&name) => self.expand(&name, rest, at)?,
            "newcommand" | "providecommand" => self.define(false, rest, at)?,
            "renewcommand" | "def" => self.define(true, rest, at)?,
            _ if is_among(OTHER_DEFINITIONS, &name) => {
                let defined = spelled(&argument(rest, at)?);
                if self.has_meaning(defined.trim_start_matches('\\')) {
                    let cause = format!(
                        "\\{name} changes {defined}, and is not read; write \\renewcommand"
                    );
                    return Err(Fault::new(at as usize, cause));
                }
                take_while(rest, |c| c != '\n');
            }
            "iffalse" => skip_past(rest, "\\fi", at)?,
            _ if name.starts_with("if") && name != "iff" => {
                let cause =
                    format!("the conditional \\{name} is not read; keep one of its branches");
                return Err(Fault::new(at as usize, cause));
            }
            "begingroup" | "bgroup" => self.groups += 1,
            "endgroup" | "egroup" => self.groups -= 1,
            "endinput" => rest.clear(),
            "begin" | "end" => self.environment(name == "begin", rest, at)?,
            "[" | "]" => self.display(name == "[", at),
            "(" | ")" => self.toggle_inline(at),
            "\\" | "cr" | "newline" | "item" | "par" => {
                options(rest);
                self.put(if in_matrix { "],[" } else { "\n" }, at);
            }
            "," | ";" | ":" | " " | "\n" | ">" => self.put(" ", at),
            "!" => {}
            // These lines of an algorithm name its inputs and outputs, and compute nothing.
            "Require" | "Ensure" | "REQUIRE" | "ENSURE" => drop(take_while(rest, |c| c != '\n')),
            _ if let Some(count) = UNPRINTED.iter().position(|list| is_among(list, &name)) => {
                skip_arguments(rest, count, at)?;
                if matches!(&*name, "left" | "right") {
                    take_if(rest, |c| c == '.');
                }
                if name == "allowdisplaybreaks" {
                    options(rest);
                }
            }
            _ if self.is_prose && !self.is_in_formula() => {}
            _ => self.printed_command(&name, rest, at, depth)?,
        }
        Ok(())
    }

    fn has_meaning(&self, name: &str) -> bool {
        self.macros.contains_key(name) || is_among(OPERATORS, name)
    }

    /// Takes the definition of a macro. Only one that `replaces` changes a command that is there.
    fn define(&mut self, replaces: bool, rest: &mut Stack, at: u32) -> Result<(), Fault> {
        options(rest);
        let name = spelled(&argument(rest, at)?)
            .trim_start_matches('\\')
            .to_string();
        let declared: usize = options(rest).parse().unwrap_or(0);
        let count = declared + take_while(rest, |c| c != '{').matches('#').count();
        let body = argument(rest, at)?;
        let is_known = self.has_meaning(&name);
        let is_in_group = self.groups > 0 || self.is_in_formula();
        if is_known && (self.in_groups.contains(&name) || (replaces && is_in_group)) {
            let cause = format!(
                "\\{name} has another meaning within a group than outside it, which is not followed"
            );
            return Err(Fault::new(at as usize, cause));
        }
        if !is_known && is_in_group {
            self.in_groups.push(name.clone());
        }
        if replaces || !is_known {
            self.macros.insert(name, (count, body));
        }
        Ok(())
    }

    /// Translates a command that prints a part of a formula.
    fn printed_command(
        &mut self,
        name: &str,
        rest: &mut Stack,
        at: u32,
        depth: usize,
    ) -> Result<(), Fault> {
        match name {
            _ if let Some(count) = WRAPPERS.iter().position(|list| is_among(list, name)) => {
                skip_arguments(rest, count, at)?;
                self.run(argument(rest, at)?, depth + 1)?;
                if name.ends_with("brace") && take_if(rest, |c| c == '_' || c == '^').is_some() {
                    skip_arguments(rest, 1, at)?;
                }
            }
            _ if is_among(TEXTS, name) => self.text(argument(rest, at)?, at, depth)?,
            _ if is_among(ACCENTS, name) => {
                self.put(&format!(" {name}"), at);
                self.run(argument(rest, at)?, depth + 1)?;
            }
            _ if is_among(LETTERS, name) => self.put(&format!(" {name} "), at),
            "frac" | "tfrac" | "dfrac" | "nicefrac" | "sfrac" => {
                for before in [" ((", ")/("] {
                    self.put(before, at);
                    self.run(argument(rest, at)?, depth + 1)?;
                }
                self.put("))", at);
            }
            "cdot" | "times" | "ast" => self.put("*", at),
            "oplus" => self.put(" XOR ", at),
            "coloneqq" | "gets" | "leftarrow" => self.put(" := ", at),
            "triangleq" => self.put(" = ", at),
            "{" => self.put("(", at),
            "}" => self.put(")", at),
            // It counts only if the formula turns out to be a definition.
            _ if self.is_prose && self.inline.is_some() && self.formulas.is_empty() => {
                self.put("\\", at)
            }
            _ if self.is_in_formula()
                || rest
                    .iter()
                    .rev()
                    .take_while(|next| next.0 != '\n')
                    .any(|next| next.0 == '=') =>
            {
                return Err(Fault::new(
                    at as usize,
                    format!(
                        "the LaTeX command \\{name} is not read; define it with \\newcommand, or take it out"
                    ),
                ));
            }
            // Whatever it does, the statement that it stands in cannot be followed.
            _ if !self.out.text.trim_end_matches(' ').ends_with('\n')
                && !self.out.text.trim().is_empty() =>
            {
                self.put("\\", at)
            }
            _ => drop(take_while(rest, |c| c != '\n' && c != '$')),
        }
        Ok(())
    }

    fn expand(&mut self, name: &str, rest: &mut Stack, at: u32) -> Result<(), Fault> {
        let (count, body) = &self.macros[name];
        let arguments = (0..*count)
            .map(|_| argument(rest, at))
            .collect::<Result<Vec<_>, _>>()?;
        let mut expansion = Stack::new();
        let mut body = body.iter().map(|entry| entry.0);
        while let Some(c) = body.next() {
            let number = if c == '#' {
                body.next().and_then(|digit| digit.to_digit(10))
            } else {
                None
            };
            match number.and_then(|number| arguments.get((number as usize).checked_sub(1)?)) {
                Some(argument) => {
                    expansion.extend([('{', at)].iter().chain(argument).chain(&[('}', at)]))
                }
                None => expansion.push((c, at)),
            }
            if self.expanded + expansion.len() > MAX_EXPANSION {
                return Err(Fault::new(
                    at as usize,
                    format!("macros expand past the limit of {MAX_EXPANSION} characters"),
                ));
            }
        }
        self.expanded += expansion.len() + 1;
        // The braces end a command that the expansion ends with.
        rest.extend(
            [('}', at), ('{', at)]
                .into_iter()
                .chain(expansion.into_iter().rev()),
        );
        Ok(())
    }

    fn environment(&mut self, opens: bool, rest: &mut Stack, at: u32) -> Result<(), Fault> {
        let name = spelled(&argument(rest, at)?);
        let name = name.trim_end_matches('*');
        if opens && name == "comment" {
            return skip_past(rest, "\\end{comment}", at);
        }
        match (opens, name) {
            (true, "document") => {}
            (false, "document") => rest.clear(),
            _ => self.groups += if opens { 1 } else { -1 },
        }
        let is_bracketed = || self.out.text.trim_end().ends_with(['(', '[']);
        let is_matrix = if opens {
            is_among(MATRICES, name) || (name == "array" && is_bracketed())
        } else {
            self.formulas.last() == Some(&true)
        };
        if opens
            && !is_among(MATRICES, name)
            && (is_among(WITH_ARGUMENT, name) || !is_among(FORMULAS, name) || name.ends_with("ed"))
        {
            options(rest);
        }
        if opens && is_among(WITH_ARGUMENT, name) {
            argument(rest, at)?;
        }
        match (opens, is_matrix) {
            (true, true) => {
                self.formulas.push(true);
                self.put(" [[", at);
            }
            (false, true) => {
                self.formulas.pop();
                // The last row may end with `\\` too.
                let filled = self.out.text.trim_end().strip_suffix("],[").map(str::len);
                if let Some(length) = filled {
                    self.cut_to(length);
                }
                self.put("]]", at);
            }
            _ if is_among(FORMULAS, name) || name == "array" => self.display(opens, at),
            _ => self.put("\n", at),
        }
        Ok(())
    }

    /// Words within a formula part its equations. A letter or a mark stays.
    fn text(&mut self, content: Stack, at: u32, depth: usize) -> Result<(), Fault> {
        let words = spelled(&content).to_lowercase();
        let has_word = words
            .split(|c: char| !c.is_alphabetic())
            .any(|word| word.len() >= 2);
        if has_word
            && !words.trim_start().starts_with('[')
            && !words.contains("mod")
            && !words.contains('=')
        {
            self.put(" ; ", at);
            return Ok(());
        }
        self.run(content, depth + 1)
    }
}

/// Whether the line at the end of `rest` has words outside of its commands and formulas.
fn is_prose(rest: &Stack) -> bool {
    let line: String = rest
        .iter()
        .rev()
        .map(|entry| entry.0)
        .take_while(|&c| c != '\n')
        .collect();
    let text: Vec<&str> = line.split('$').step_by(2).collect();
    let is_word = |word: &str| {
        let letters = word.trim_matches(|c: char| ",.:;()".contains(c));
        letters.len() >= 2
            && letters.chars().all(char::is_alphabetic)
            && !letters.eq_ignore_ascii_case("xor")
    };
    let is_bare_equation = text
        .iter()
        .any(|text| text.contains('=') && text.contains('_'));
    !is_bare_equation
        && text
            .iter()
            .flat_map(|text| text.split_whitespace())
            .any(is_word)
}
