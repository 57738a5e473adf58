//! What the name of a variable says about its value.

/// Words that end in "key" and mean something else.
const NOT_KEYS: [&str; 7] = [
    "donkey", "hockey", "hotkey", "jockey", "monkey", "turkey", "whiskey",
];
const DIGESTS: [&str; 8] = [
    "blake",
    "commit",
    "crc",
    "etag",
    "integrity",
    "md",
    "shasum",
    "sum",
];
/// These count at the end of a longer word too, as in `FILEHASH`.
const DIGEST_ENDINGS: [&str; 7] = [
    "checksum",
    "digest",
    "fingerprint",
    "hash",
    "hashes",
    "sha",
    "thumbprint",
];
/// After "key", these say which key it is or where it is kept.
const REFERENCES: [&str; 9] = [
    "arn", "bucket", "dir", "file", "id", "name", "path", "uri", "url",
];

pub struct Meaning {
    /// It says key or secret.
    pub says_key: bool,
    /// It says public, or names a digest, or a key's ID or path.
    pub says_public: bool,
}

impl Meaning {
    pub fn of(name: &str) -> Self {
        let words = words(name);
        let last_key = words.iter().rposition(|word| is_key(word));
        let has = |fits: fn(&str) -> bool| words.iter().any(|word| fits(word));
        // `KEY_HASH` and `HASH_OF_KEY` are digests, and `HASH_KEY` is a key.
        let subject = match last_key {
            Some(at) if !has(|word| word == "of") => &words[at + 1..],
            _ => &words[..],
        };
        let is_reference =
            last_key.is_some() && subject.last().is_some_and(|it| REFERENCES.contains(&&**it));
        Self {
            says_key: last_key.is_some(),
            says_public: has(is_public)
                || is_reference
                || subject.iter().any(|word| is_digest(word)),
        }
    }

    pub fn is_secret_key(&self) -> bool {
        self.says_key && !self.says_public
    }
}

fn is_key(word: &str) -> bool {
    let word = word.strip_suffix('s').unwrap_or(word);
    word.ends_with("key") && !NOT_KEYS.contains(&word) || word.ends_with("secret")
}

fn is_public(word: &str) -> bool {
    word == "pub"
        || ["public", "pubkey", "publishable"]
            .iter()
            .any(|it| word.contains(it))
}

fn is_digest(word: &str) -> bool {
    DIGESTS.contains(&word) || DIGEST_ENDINGS.iter().any(|it| word.ends_with(it))
}

/// The runs of letters, in lower case. A capital after a small letter starts a new one.
fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut previous = ' ';
    for c in name.chars() {
        if previous.is_lowercase() && c.is_uppercase() {
            spaced.push(' ');
        }
        spaced.push(if c.is_alphabetic() { c } else { ' ' });
        previous = c;
    }
    spaced.split_whitespace().map(str::to_lowercase).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_read_word_by_word() {
        for (names, expected) in [
            (
                "KEY key2 APIKEY app.fileKey SECRET_KEY_BASE KEYS HMAC_SHA256_KEY FILE_KEY",
                (true, false),
            ),
            (
                "PUBLIC_KEY PUBKEY NEXT_PUBLIC_KEY key.pub KEY_SHA256 HASH_OF_KEY KEY_FILE secretId",
                (true, true),
            ),
            (
                "RELEASE_SHA256 sha256sum imageDigest FILEHASH MD5 BLAKE2B PUBLIC_ID",
                (false, true),
            ),
            (
                "TOKEN MONKEY KEYCLOAK_REALM SECRETARY SHARED SUMMER PUBSUB ID",
                (false, false),
            ),
        ] {
            for name in names.split(' ') {
                let meaning = Meaning::of(name);
                assert_eq!((meaning.says_key, meaning.says_public), expected, "{name}");
            }
        }
    }
}
