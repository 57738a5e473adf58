//! Which value in a text file is the key. A wrong guess would encrypt under a public value without
//! any error, so `encrypt` takes one value or none, and `decrypt` may try them all.

use subtle::ConstantTimeEq;

use super::{
    Candidate, FORMS,
    dotenv::{self, Entry},
    meaning::Meaning,
    outline::Span,
    value,
};
use crate::{
    error::{Error, Result},
    io::name,
    redact,
};

const PICK_ONE: &str = "choose a variable with --key-name NAME";

pub struct Variables<'a> {
    file: Span<'a>,
    entries: Vec<Entry<'a>>,
}

/// Why there is no choice. Its message is made only when it is needed, as that takes variable time.
enum Refusal<'a> {
    NoKey,
    NoSuchVariable(&'a str),
    /// The variable that was asked for holds no key.
    Unusable(&'a Entry<'a>),
    /// This variable says key and holds none, and one under another name does.
    Lacking(&'a Entry<'a>),
    Public(&'a Entry<'a>),
    TwoKeys([&'a Entry<'a>; 2]),
    /// Several values under other names could be the key.
    Unclear(Vec<&'a Entry<'a>>),
}

type Choice<'a> = std::result::Result<&'a Entry<'a>, Refusal<'a>>;

impl<'a> Variables<'a> {
    pub fn of(file: Span<'a>) -> Self {
        let entries = dotenv::parse(file);
        Self { file, entries }
    }

    /// The variable called `name`.
    pub fn named(self, name: &str) -> Result<Candidate> {
        let entry = self.find(name).map_err(|it| self.explain(it))?;
        let remark = (entry.meaning().says_public).then(|| entry.why_public());
        Ok(entry.candidate(remark))
    }

    /// The one key to encrypt with. Its remark says which, if there are several variables.
    pub fn best(mut self) -> Result<Candidate> {
        self.join_a_wrapped_value();
        let entry = self.choose().map_err(|it| self.explain(it))?;
        let mut names = self.entries.iter().filter_map(|it| it.name);
        let has_others = names.any(|name| !entry.is_called(name.text()));
        Ok(entry.candidate(has_others.then(|| format!("using the key in {}", entry.label()))))
    }

    /// Every value that a file may have been encrypted under, with a remark on those that may be public.
    pub fn all(mut self) -> Result<Vec<Candidate>> {
        self.join_a_wrapped_value();
        let choice = self.choose();
        let doubt = |place: String| {
            Some(format!(
                "the input was encrypted under {place}, which `encrypt` would not choose; unless \
                 that value is secret, encrypt it again with a real key"
            ))
        };
        let mut candidates = Vec::from_iter(choice.iter().map(|entry| entry.candidate(None)));
        for entry in self.entries.iter().filter(|it| it.key.is_some()) {
            let is_trusted = entry.meaning().is_secret_key();
            candidates.push(entry.candidate(doubt(entry.label()).filter(|_| !is_trusted)));
        }
        // Version 0.1.1 took a key from any line, even one inside quotes, or from the whole file.
        for (line, text) in self.file.lines().chain([(1, self.file)]) {
            let equals = text.outline().iter().position(|&c| c == b'=');
            let values = [Some(text), equals.map(|at| text.after(at + 1))];
            candidates.extend(values.into_iter().flatten().filter_map(|value| {
                let key = value::decode(value)?;
                let remark = doubt(format!("the value on line {line}"));
                Some(Candidate { key, remark })
            }));
        }
        match choice {
            Err(refusal) if candidates.is_empty() => Err(self.explain(refusal)),
            _ => Ok(candidates),
        }
    }

    /// If a file has one variable, its value may go on over the next lines without quotes.
    fn join_a_wrapped_value(&mut self) {
        if let [first, rest @ ..] = &mut self.entries[..]
            && let (Some(_), Some(value), Some(last)) = (first.name, first.value, rest.last())
            && !value.is_empty()
            && rest.iter().all(|it| it.name.is_none())
            && let Some(last) = last.value
        {
            first.value = Some(self.file.part(value.start()..last.end()));
            first.key = first.value.and_then(value::decode);
            self.entries.truncate(1);
        }
    }

    fn find<'s>(&'s self, name: &'s str) -> Choice<'s> {
        let mut entries = dotenv::in_effect(&self.entries);
        entries.retain(|entry| entry.is_called(name.as_bytes()));
        match entries[..] {
            [] => Err(Refusal::NoSuchVariable(name)),
            [first, ..] if first.key.is_none() => Err(Refusal::Unusable(first)),
            [first, ..] => unopposed(first, &entries).map_err(Refusal::TwoKeys),
        }
    }

    fn choose(&self) -> Choice<'_> {
        let entries = dotenv::in_effect(&self.entries);
        let holds_a_key = |entry: &&Entry| {
            // Among other variables, text over several lines is more likely a certificate or the like.
            let is_block = entry.value.is_some_and(|it| it.outline().contains(&b'\n'));
            entry.key.is_some() && (!is_block || entries.len() == 1 || entry.meaning().says_key)
        };
        let (holders, keyless): (Vec<_>, Vec<_>) = entries.iter().copied().partition(holds_a_key);
        let preferred = Vec::from_iter(
            holders
                .iter()
                .copied()
                .filter(|it| it.meaning().is_secret_key()),
        );
        let chosen = if let Some(first) = preferred.first() {
            unopposed(first, &preferred).map_err(Refusal::TwoKeys)?
        } else if let Some(first) = holders.iter().find(|it| it.name.is_some()) {
            // Of several that lack a key, name the one most likely meant.
            let lacking = keyless.into_iter().filter(|it| it.meaning().says_key);
            if let Some(lacking) = lacking.min_by_key(|it| it.meaning().says_public) {
                return Err(Refusal::Lacking(lacking));
            }
            unopposed(first, &holders).map_err(|_| Refusal::Unclear(holders.clone()))?
        } else if holders.len() > 1 {
            return Err(Refusal::Unclear(holders));
        } else {
            return Err(Refusal::NoKey);
        };
        // A value is public under all its names, if it is under one.
        let mut public = holders.into_iter().filter(|it| it.meaning().says_public);
        match public.find(|it| it.has_the_key_of(chosen)) {
            Some(public) => Err(Refusal::Public(public)),
            None => Ok(chosen),
        }
    }

    fn explain(&self, refusal: Refusal) -> Error {
        match refusal {
            Refusal::NoKey => self.why_no_key().advise(FORMS),
            Refusal::NoSuchVariable(name) => {
                Error::usage(format!("has no variable {}", name::shown(name)))
            }
            Refusal::Unusable(entry) => Error::usage(entry.fault()).advise(FORMS),
            Refusal::Lacking(entry) => Error::usage(entry.fault()).advise(&format!(
                "put a key there, or {PICK_ONE}, as the others may be public"
            )),
            Refusal::Public(entry) => Error::usage(entry.why_public()).advise(&format!(
                "add a key from `lai-massey keygen`, or {PICK_ONE}"
            )),
            Refusal::TwoKeys(pair) => {
                let [first, second] = pair.map(Entry::label);
                Error::usage(format!("{first} and {second} hold different keys"))
                    .advise(&format!("remove one, or {PICK_ONE}"))
            }
            Refusal::Unclear(entries) => {
                let lines = Vec::from_iter(entries.iter().take(10).map(|it| it.line.to_string()));
                let (last, others) = lines.split_last().expect("there are several");
                let others = others.join(", ");
                let error = Error::usage(format!(
                    "lines {others} and {last} each hold a key, and only one may"
                ));
                match entries.iter().any(|it| it.name.is_some()) {
                    true => error.advise(PICK_ONE),
                    false => error,
                }
            }
        }
    }

    fn why_no_key(&self) -> Error {
        let entries = dotenv::in_effect(&self.entries);
        let assignments = Vec::from_iter(
            entries
                .iter()
                .filter_map(|it| Some((it, it.name.and(it.value)?))),
        );
        match assignments[..] {
            [] => value::fault(self.file),
            // The whole file may be a password with a `=` in it, so not every name is shown.
            [(only, value)] => {
                let is_named = only.meaning().says_key;
                let place = if is_named {
                    only.label()
                } else {
                    format!("the variable on line {}", only.line)
                };
                let state = if value::is_empty(value) {
                    ", which is empty"
                } else {
                    ""
                };
                Error::usage(format!("{} in {place}{state}", value::fault(value)))
            }
            _ => {
                let error = Error::usage("none of its variables holds a key");
                match entries.iter().find(|it| it.meaning().is_secret_key()) {
                    Some(likely) => error.advise(&likely.fault()),
                    None => error,
                }
            }
        }
    }
}

/// `first`, unless one of `entries` holds another key.
fn unopposed<'a>(
    first: &'a Entry<'a>,
    entries: &[&'a Entry<'a>],
) -> std::result::Result<&'a Entry<'a>, [&'a Entry<'a>; 2]> {
    let other = entries.iter().find(|it| !it.has_the_key_of(first));
    other.map_or(Ok(first), |other| Err([first, other]))
}

impl Entry<'_> {
    fn meaning(&self) -> Meaning {
        Meaning::of(&String::from_utf8_lossy(self.name.map_or(b"", Span::text)))
    }

    fn is_called(&self, name: &[u8]) -> bool {
        self.name.is_some_and(|it| it.text() == name)
    }

    fn has_the_key_of(&self, other: &Self) -> bool {
        let keys = self.key.as_ref().zip(other.key.as_ref());
        keys.is_some_and(|(a, b)| a.ct_eq(b).into())
    }

    fn candidate(&self, remark: Option<String>) -> Candidate {
        let key = self
            .key
            .clone()
            .expect("only an entry with a key is chosen");
        Candidate { key, remark }
    }

    /// Its name and line. A name that may be a mistyped key, or a line of another secret, is left out.
    fn label(&self) -> String {
        let name = self
            .name
            .filter(|&it| dotenv::is_name(it))
            .and_then(|name| {
                let text = String::from_utf8_lossy(name.text());
                let is_plain = !text.contains(['+', '/'])
                    && (text.len() <= value::BASE64_LEN / 2 || text.contains(['_', '.']))
                    && !redact::looks_like_a_key(&text);
                (self.key.is_some() || is_plain || value::reads_as_name(name)).then_some(text)
            });
        match name {
            Some(name) => format!("{} (line {})", name::escaped(&name), self.line),
            None => format!("the value on line {}", self.line),
        }
    }

    fn why_public(&self) -> String {
        format!(
            "the name of {} says that its value is no secret",
            self.label()
        )
    }

    /// Why it holds no key.
    fn fault(&self) -> String {
        let label = self.label();
        match self.value {
            Some(value) if value::is_empty(value) => format!("{label} is empty"),
            Some(value) => format!("{label} holds no key: {}", value::fault(value)),
            None => format!("{label} is not written as NAME=VALUE"),
        }
    }
}
