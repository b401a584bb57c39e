//! The rules of `rename_all`, which are serde's.

const RULES: [&str; 8] = [
    "lowercase",
    "UPPERCASE",
    "PascalCase",
    "camelCase",
    "snake_case",
    "SCREAMING_SNAKE_CASE",
    "kebab-case",
    "SCREAMING-KEBAB-CASE",
];

#[derive(Clone, Copy)]
pub struct Rule(&'static str);

impl Rule {
    pub fn parse(literal: &syn::LitStr) -> syn::Result<Self> {
        let unknown = || {
            syn::Error::new(literal.span(), format!("unknown rule; `rename_all` takes \"{}\"", RULES.join("\", \"")))
        };
        RULES.into_iter().find(|rule| *rule == literal.value()).map(Self).ok_or_else(unknown)
    }

    /// Renames a field, whose words have underscores between them.
    pub fn field(self, name: &str) -> String {
        self.apply(name, &name.split('_').collect::<Vec<&str>>())
    }

    /// Renames a variant, whose words start with capitals.
    pub fn variant(self, name: &str) -> String {
        let mut starts: Vec<usize> =
            name.char_indices().filter(|(at, letter)| *at == 0 || letter.is_uppercase()).map(|(at, _)| at).collect();
        starts.push(name.len());
        self.apply(name, &starts.windows(2).map(|word| &name[word[0]..word[1]]).collect::<Vec<&str>>())
    }

    fn apply(self, name: &str, words: &[&str]) -> String {
        let pascal = || -> String { words.iter().map(|word| with_first(word, str::to_uppercase)).collect() };
        match self.0 {
            "lowercase" => name.to_lowercase(),
            "UPPERCASE" => name.to_uppercase(),
            "PascalCase" => pascal(),
            "camelCase" => with_first(&pascal(), str::to_lowercase),
            "snake_case" => words.join("_").to_lowercase(),
            "SCREAMING_SNAKE_CASE" => words.join("_").to_uppercase(),
            "kebab-case" => words.join("-").to_lowercase(),
            _ => words.join("-").to_uppercase(),
        }
    }
}

fn with_first(word: &str, change: fn(&str) -> String) -> String {
    let (first, rest) = word.split_at(word.chars().next().map_or(0, char::len_utf8));
    change(first) + rest
}
