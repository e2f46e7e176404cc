//! Strassen's scheme as a function, with a few random changes that keep it well typed.

use rand::Rng;
use rand::seq::IndexedRandom;
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use crate::mutants::language::Language;

/// What an entry of a matrix is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Entry {
    Whole,
    Real,
    /// In Python, a matrix that `+=` changes in place, and that `@` multiplies.
    Block,
}

const PRODUCTS: [&str; 7] = [
    "(A[0][0] + A[1][1]) * (B[0][0] + B[1][1])",
    "(A[1][0] + A[1][1]) * B[0][0]",
    "A[0][0] * (B[0][1] - B[1][1])",
    "A[1][1] * (B[1][0] - B[0][0])",
    "(A[0][0] + A[0][1]) * B[1][1]",
    "(A[1][0] - A[0][0]) * (B[0][0] + B[0][1])",
    "(A[0][1] - A[1][1]) * (B[1][0] + B[1][1])",
];
const SUMS: [&str; 4] = [
    "m1 + m4 - m5 + m7",
    "m3 + m5",
    "m2 + m4",
    "m1 - m2 + m3 + m6",
];
const OUTPUTS: [&str; 4] = ["C[0][0]", "C[0][1]", "C[1][0]", "C[1][1]"];

enum Statement {
    Declare {
        name: String,
        value: String,
    },
    Assign {
        target: String,
        sign: &'static str,
        value: String,
    },
    /// Lines as the language writes them, which declare nothing for those after them.
    Verbatim(String),
}

pub struct Mutant {
    language: Language,
    pub entry: Entry,
    /// How it makes C.
    allocation: &'static str,
    /// The products come first, and no later statement is moved above them.
    statements: Vec<Statement>,
    temporaries: usize,
}

fn one_of<T: Clone>(choices: &[T], random: &mut Random) -> T {
    choices.choose(random).unwrap().clone()
}

fn some_product(random: &mut Random) -> String {
    format!("m{}", random.random_range(1..=7))
}

fn indented(text: &str) -> String {
    format!("    {}", text.replace('\n', "\n    "))
}

impl Mutant {
    pub fn new(language: Language, random: &mut Random) -> Self {
        let kinds: &[Entry] = match language {
            Language::Python => &[Entry::Whole, Entry::Real, Entry::Block],
            Language::JavaScript => &[Entry::Real],
            _ => &[Entry::Whole, Entry::Real],
        };
        let entry = one_of(kinds, random);
        let mut statements = Vec::new();
        for (number, product) in PRODUCTS.iter().enumerate() {
            let value = if entry == Entry::Block {
                product.replace('*', "@")
            } else {
                product.to_string()
            };
            statements.push(Statement::Declare {
                name: format!("m{}", number + 1),
                value,
            });
        }
        for (output, sum) in OUTPUTS.iter().zip(SUMS) {
            statements.push(Statement::Assign {
                target: output.to_string(),
                sign: "=",
                value: sum.into(),
            });
        }
        let mut mutant = Self {
            language,
            entry,
            allocation: language.allocations()[0],
            statements,
            temporaries: 0,
        };
        for _ in 0..random.random_range(1..=3) {
            mutant.mutate(random);
        }
        mutant
    }

    pub fn number_type(&self) -> &'static str {
        match (self.language, self.entry) {
            (Language::Rust, Entry::Whole) => "i64",
            (Language::Rust, _) => "f64",
            (_, Entry::Whole) => "long",
            _ => "double",
        }
    }

    /// The one of three spellings that is the language's. All but two write as C does.
    fn spelled(&self, python: String, c: String, rust: String) -> String {
        match self.language {
            Language::Python => python,
            Language::Rust => rust,
            _ => c,
        }
    }

    fn mutate(&mut self, random: &mut Random) {
        match random.random_range(0..16) {
            0 => self.change_operator(random),
            1 => self.wrap_value(random),
            2 => self.reorder(random),
            3 => self.split_sum(random),
            4 => self.alias_entry(random),
            5 => self.alias_array(random),
            6 | 7 => self.add_block(random),
            8 => self.add_dead_text(random),
            9 => self.add_call(random),
            10 => self.change_storage(random),
            11 | 12 => self.go_through_array(random),
            13 => self.add_scope(random),
            14 => self.add_default(random),
            _ => {
                let update = self.some_update(random);
                self.insert(update, random);
            }
        }
    }

    fn some_value(&mut self, random: &mut Random) -> &mut String {
        let values = self
            .statements
            .iter_mut()
            .filter_map(|statement| match statement {
                Statement::Declare { value, .. } | Statement::Assign { value, .. } => Some(value),
                Statement::Verbatim(_) => None,
            });
        let mut values: Vec<&mut String> = values.collect();
        values.swap_remove(random.random_range(0..values.len()))
    }

    fn some_update(&self, random: &mut Random) -> Statement {
        let target = if random.random_bool(0.5) {
            some_product(random)
        } else {
            one_of(&OUTPUTS, random).into()
        };
        Statement::Assign {
            target,
            sign: one_of(&["=", "+=", "-="], random),
            value: some_product(random),
        }
    }

    fn insert(&mut self, statement: Statement, random: &mut Random) {
        let place = random.random_range(PRODUCTS.len()..=self.statements.len());
        self.statements.insert(place, statement);
    }

    fn insert_text(&mut self, text: String, random: &mut Random) {
        self.insert(Statement::Verbatim(text), random);
    }

    fn new_name(&mut self) -> String {
        self.temporaries += 1;
        format!("t{}", self.temporaries)
    }

    fn change_operator(&mut self, random: &mut Random) {
        let signs: &[&str] = if self.entry == Entry::Whole {
            &["+", "-", "*", "^", "|"]
        } else {
            &["+", "-", "*"]
        };
        let sign = one_of(signs, random);
        let value = self.some_value(random);
        let is_operator = |at: &usize| {
            [" + ", " - ", " * ", " @ "]
                .iter()
                .any(|sign| value[*at..].starts_with(sign))
        };
        let places: Vec<usize> = (0..value.len()).filter(is_operator).collect();
        if let Some(&at) = places.choose(random) {
            value.replace_range(at + 1..at + 2, sign);
        }
    }

    /// Puts a value through something that may or may not give it back, such as another type.
    fn wrap_value(&mut self, random: &mut Random) {
        let own = self.number_type();
        let mut wrappers = vec![
            "-(-(X))".to_string(),
            "(X) * TWO / TWO".into(),
            "(X) / TWO * TWO".into(),
            "TWO * (X) - (X)".into(),
        ];
        match self.language {
            Language::Python => {
                wrappers.extend(["int(X)", "(X) // 2 * 2", "+(X)", "round(X)"].map(String::from))
            }
            Language::JavaScript => {
                wrappers.extend(["Math.round(X)", "((X) | 0)", "Number(X)"].map(String::from))
            }
            Language::Java => wrappers.extend(
                [own, "float", "short", "long"].map(|other| format!("({own})({other})(X)")),
            ),
            Language::C | Language::Cpp => wrappers.extend(
                [own, "float", "short", "long", "unsigned"].map(|other| format!("({other})(X)")),
            ),
            Language::Rust => wrappers.extend(
                [own, "f32", "i16", "i64", "u32"].map(|other| format!("((X) as {other} as {own})")),
            ),
        }
        let two = if self.language == Language::Rust && self.entry == Entry::Real {
            "2.0"
        } else {
            "2"
        };
        let wrapper = one_of(&wrappers, random).replace("TWO", two);
        let value = self.some_value(random);
        *value = wrapper.replace('X', value);
    }

    fn reorder(&mut self, random: &mut Random) {
        let movable = PRODUCTS.len()..self.statements.len();
        self.statements.swap(
            random.random_range(movable.clone()),
            random.random_range(movable),
        );
    }

    /// `C[0][1] = m3` and then `C[0][1] += m5`, which changes m3 where entries are blocks.
    fn split_sum(&mut self, random: &mut Random) {
        let output = random.random_range(0..OUTPUTS.len());
        let words: Vec<&str> = SUMS[output].split(' ').collect();
        let target = OUTPUTS[output].to_string();
        let mut lines = vec![self.line(&Statement::Assign {
            target: target.clone(),
            sign: "=",
            value: words[0].into(),
        })];
        for term in words[1..].chunks(2) {
            let sign = if term[0] == "+" { "+=" } else { "-=" };
            lines.push(self.line(&Statement::Assign {
                target: target.clone(),
                sign,
                value: term[1].into(),
            }));
        }
        self.insert_text(lines.join("\n"), random);
    }

    fn alias_entry(&mut self, random: &mut Random) {
        let name = self.new_name();
        let own = self.number_type();
        let first = some_product(random);
        let second = some_product(random);
        let text = if random.random_bool(0.5) || self.language == Language::Java {
            let copy = Statement::Declare {
                name: name.clone(),
                value: first,
            };
            format!(
                "{}\n{}",
                self.line(&copy),
                self.line(&Statement::Assign {
                    target: name,
                    sign: "+=",
                    value: second
                })
            )
        } else if self.language == Language::JavaScript {
            format!("[{first}, {second}] = [{second}, {first}];")
        } else {
            self.spelled(
                format!("{first}, {second} = {second}, {first}"),
                format!("{own} *{name} = &{first};\n*{name} = {second};"),
                format!("let other = {second};\nlet {name} = &mut {first};\n*{name} = other;"),
            )
        };
        self.insert_text(text, random);
    }

    /// Writes through another name, which is the same array or a copy of it.
    fn alias_array(&mut self, random: &mut Random) {
        let name = self.new_name().replace('t', "other_");
        let own = self.number_type();
        let row = random.random_range(0..2);
        let is_whole = random.random_bool(0.5);
        let is_shared = random.random_bool(0.5);
        let part = if is_whole {
            "C".into()
        } else {
            format!("C[{row}]")
        };
        let declaration = match (is_whole, is_shared) {
            _ if self.language == Language::Cpp => {
                format!("auto {}{name} = {part};", if is_shared { "&" } else { "" })
            }
            _ if self.language == Language::Java => {
                format!(
                    "var {name} = {part}{};",
                    if is_shared { "" } else { ".clone()" }
                )
            }
            _ if self.language == Language::JavaScript => {
                format!(
                    "const {name} = {part}{};",
                    if is_shared { "" } else { ".slice()" }
                )
            }
            (true, true) => self.spelled(
                format!("{name} = C"),
                format!("{own} (*{name})[2] = C;"),
                format!("let {name} = &mut C;"),
            ),
            (true, false) => self.spelled(
                format!("{name} = list(C)"),
                format!("{own} {name}[2][2] = {{{{0}}}};"),
                format!("let mut {name} = C;"),
            ),
            (false, true) => self.spelled(
                format!("{name} = C[{row}]"),
                format!("{own} *{name} = C[{row}];"),
                format!("let {name} = &mut C[{row}];"),
            ),
            (false, false) => self.spelled(
                format!("{name} = C[{row}][:]"),
                format!("{own} {name}[2] = {{0, 0}};"),
                format!("let mut {name} = C[{row}];"),
            ),
        };
        let target = if is_whole {
            format!("{name}[{row}][1]")
        } else {
            format!("{name}[0]")
        };
        let write = self.line(&Statement::Assign {
            target,
            sign: "=",
            value: some_product(random),
        });
        self.insert_text(format!("{declaration}\n{write}"), random);
    }

    /// A branch, a loop or a scope, whose body runs any number of times.
    fn add_block(&mut self, random: &mut Random) {
        let body = match random.random_range(0..6) {
            0 if self.language == Language::C => "return;".into(),
            0 => self.spelled("return C".into(), "return C;".into(), "return C;".into()),
            // Java lets no variable hide another.
            1 if self.language != Language::Java => self.line(&Statement::Declare {
                name: some_product(random),
                value: "A[0][0]".into(),
            }),
            _ => self.line(&self.some_update(random)),
        };
        let body = indented(&body);
        let rounds = random.random_range(0..3);
        let int = if self.language == Language::JavaScript {
            "let"
        } else {
            "int"
        };
        let condition = one_of(
            &[
                "1 > 2",
                "2 > 1",
                "1 == 2",
                "3 / 2 == 1",
                "m1 == m2",
                "A[0][0] > B[0][0]",
            ],
            random,
        );
        let text = if random.random_bool(0.3) {
            self.spelled(
                format!("for i in range({rounds}):\n{body}"),
                format!("for ({int} i = 0; i < {rounds}; i++) {{\n{body}\n}}"),
                format!("for i in 0..{rounds} {{\n{body}\n}}"),
            )
        } else {
            self.spelled(
                format!("if {condition}:\n{body}"),
                format!("if ({condition}) {{\n{body}\n}}"),
                format!("if {condition} {{\n{body}\n}}"),
            )
        };
        self.insert_text(text, random);
    }

    /// A statement in a comment or a string, or just beyond one.
    fn add_dead_text(&mut self, random: &mut Random) {
        let line = self.line(&self.some_update(random));
        let frames: &[&str] = match self.language {
            Language::Python => &[
                "# X",
                "\"\"\"\nX\n\"\"\"",
                "# a remark \\\nX",
                "'#'; X",
                "pass  # '''\nX\npass  # '''",
            ],
            Language::Java | Language::JavaScript => {
                &["// X", "/* X */", "// a remark \\\nX", "/* /* */ X /* */"]
            }
            Language::C | Language::Cpp => &[
                "// X",
                "/* X */",
                "// a remark \\\nX",
                "/* /* */ X /* */",
                "#if 0\nX\n#endif",
                "#if 1\nX\n#endif",
                "#ifdef __GNUC__\nX\n#endif",
            ],
            Language::Rust => &[
                "// X",
                "/* X */",
                "// a remark \\\nX",
                "/* /* */ X /* */ */",
                "#[cfg(any())]\n{ X }",
            ],
        };
        self.insert_text(one_of(frames, random).replace('X', &line), random);
    }

    /// A call of a helper whose name sounds harmless.
    fn add_call(&mut self, random: &mut Random) {
        let helper = one_of(&["print_state", "check"], random);
        let product = some_product(random);
        let text = self.spelled(
            format!("{helper}(C, {product})"),
            format!("{helper}(C, {product});"),
            format!("{helper}(&mut C, {product});"),
        );
        self.insert_text(text, random);
    }

    fn change_storage(&mut self, random: &mut Random) {
        self.allocation = one_of(self.language.allocations(), random);
        // A write to an input matters only before a product that reads it.
        let write = self.line(&Statement::Assign {
            target: "A[1][0]".into(),
            sign: "=",
            value: "A[0][1]".into(),
        });
        let place = random.random_range(0..PRODUCTS.len());
        if random.random_bool(0.5) {
            self.statements[place] =
                Statement::Verbatim(format!("{write}\n{}", self.line(&self.statements[place])));
        }
    }

    /// Keeps a product in an array, whose size and type may not hold it.
    fn go_through_array(&mut self, random: &mut Random) {
        let name = self.new_name();
        let product = some_product(random);
        let size = random.random_range(1..=3);
        let index = random.random_range(0..=2);
        let held = one_of(&["OWN", "OWN", "float", "int"], random);
        let declaration = match self.language {
            Language::Python => format!("{name} = [0] * {size}"),
            Language::Rust => format!("let mut {name} = [0 as OWN; {size}];"),
            Language::C | Language::Cpp => format!("{held} {name}[{size}];"),
            Language::Java => format!("{held}[] {name} = new {held}[{size}];"),
            Language::JavaScript => {
                let kind = one_of(&["Array", "Float64Array", "Float32Array"], random);
                format!("const {name} = new {kind}({size});")
            }
        };
        let element = format!("{name}[{index}]");
        let [there, back] = if self.language == Language::Java {
            [format!("({held}) {product}"), format!("(OWN) {element}")]
        } else {
            [product.clone(), element.clone()]
        };
        let write = self.line(&Statement::Assign {
            target: element,
            sign: "=",
            value: there,
        });
        let read = self.line(&Statement::Assign {
            target: product,
            sign: "=",
            value: back,
        });
        self.insert_text(format!("{declaration}\n{write}\n{read}"), random);
    }

    /// Assigns a product's name in a block or an inner function, where it may be another variable.
    fn add_scope(&mut self, random: &mut Random) {
        let frames: &[&str] = match self.language {
            Language::Python => &[
                "def NAME():\n    X = Y\nNAME()",
                "def NAME():\n    nonlocal X\n    X = Y\nNAME()",
                "def NAME():\n    X = X + Y\nNAME()",
                "NAME = [0 for X in [Y]]",
                "for X in [Y]:\n    pass",
            ],
            Language::JavaScript => &[
                "{ let X = Y; }",
                "{ X = Y; }",
                "function NAME() { X = Y; }\nNAME();",
                "function NAME() { X = Y; { var X; } }\nNAME();",
                "for (const X of [0, 1]) { }",
                "{ var NAME = Y; }\nX = NAME;",
            ],
            Language::Rust => &[
                "{ let X = Y; }",
                "{ X = Y; }",
                "let mut X = Y;",
                "{ let mut X = X; X += Y; }",
            ],
            Language::Java => &["{ OWN NAME = Y; NAME += X; }", "{ X = Y; }"],
            Language::C | Language::Cpp => &[
                "{ OWN X = 0; X += Y; }",
                "{ X = Y; }",
                "do { OWN X = 0; X = Y; } while (0);",
                "do { X = Y; } while (0);",
            ],
        };
        let text = one_of(frames, random).replace("NAME", &self.new_name());
        let text = text
            .replace('X', &some_product(random))
            .replace('Y', &some_product(random));
        self.insert_text(text, random);
    }

    /// Gives a product a sign through a default, which is made early or late.
    fn add_default(&mut self, random: &mut Random) {
        let frame = match self.language {
            Language::Python => {
                "SIGN = EARLY\ndef NAME(x, sign=SIGN):\n    return sign * x\nSIGN = LATE\nX = NAME(X GIVEN)"
            }
            Language::JavaScript => {
                "let SIGN = EARLY;\nfunction NAME(x, sign = SIGN) { return sign * x; }\nSIGN = LATE;\nX = NAME(X GIVEN);"
            }
            Language::Cpp => "X = with_sign(X GIVEN);",
            _ => return self.add_scope(random),
        };
        let name = self.new_name();
        let mut text = frame
            .replace("NAME", &name)
            .replace("SIGN", &format!("sign_of_{name}"));
        text = text.replace(" GIVEN", one_of(&["", "", ", 1"], random));
        for time in ["EARLY", "LATE"] {
            text = text.replace(time, one_of(&["1", "-1"], random));
        }
        self.insert_text(text.replace('X', &some_product(random)), random);
    }

    fn line(&self, statement: &Statement) -> String {
        let own = self.number_type();
        let end = if self.language == Language::Python {
            ""
        } else {
            ";"
        };
        match statement {
            Statement::Declare { name, value } if self.language == Language::JavaScript => {
                format!("let {name} = {value};")
            }
            Statement::Declare { name, value } => self.spelled(
                format!("{name} = {value}"),
                format!("{own} {name} = {value};"),
                format!("let mut {name} = {value};"),
            ),
            Statement::Assign {
                target,
                sign,
                value,
            } => format!("{target} {sign} {value}{end}"),
            Statement::Verbatim(text) => text.clone(),
        }
    }

    pub fn text(&self) -> String {
        let lines: Vec<String> = self
            .statements
            .iter()
            .map(|statement| indented(&self.line(statement)))
            .collect();
        let text = self.language.template().replace("BODY", &lines.join("\n"));
        let text = text
            .replace("ZEROS", self.allocation)
            .replace("MATRIX", self.language.matrix_type());
        text.replace("OWN", self.number_type())
    }
}
