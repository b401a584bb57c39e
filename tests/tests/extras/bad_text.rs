//! Text from strangers gets an error with its place, and never a panic or a long wait.

use crate::language::{Row, rows};
use crate::sources::text;
use pf::Expr;
use pf::prelude::*;

/// It has little stack.
fn on_a_small_thread(run: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(64 << 10).spawn(run).unwrap().join().unwrap();
}

#[test]
fn an_error_names_the_place_and_the_fix() {
    let cases = [
        ("$nmae == \"a\"", "$nmae", "did you mean `$name`?"),
        ("$pos.lta > 0.0", "$pos.lta", "did you mean `$pos.lat`?"),
        ("$pos > 0.0", "$pos", "as in `$pos.lat`"),
        ("$tags.len() > 0", "$tags", "`$tags` is a `Vec<u8>`"),
        ("$name.len > 0", "$name.len", "a method needs brackets"),
        ("\"é\" == name", "name", "did you mean `$name`?"),
        ("$x.sqr() > 1.0", "sqr", "did you mean `sqrt`?"),
        ("$z.abs() > 1.0", "abs", "write `.map(|x| x.abs(..))`"),
        ("$x > 1", "1", "write a float"),
        ("$n > 120", "120", "write `Some(..)`"),
        ("$n + 1", "$n", "add `.unwrap_or(..)`"),
        ("$x * $i", "$i", "convert it with `as f64`"),
        ("$x.powi(2.0)", "2.0", "expected `i32`, found `{float}`"),
        ("$x.abs(1)", "(1)", "expected 0 arguments, found 1"),
        ("$type > 256", "256", "out of range for `u8`"),
        ("$u > -1", "1", "out of range for `u64`"),
        ("$f > 1e39", "1e39", "out of range for `f32`"),
        ("-$u", "-", "does not apply to `u64`"),
        ("$name + \"a\"", "+", "does not apply to `&str`"),
        ("$name as i64", "as", "`&str` cannot be cast"),
        ("$i as String", "String", "takes a number type"),
        ("i8::from($i)", "i8::from", "not every `i64` is a `i8`"),
        ("$i = 1", "=", "write `==`"),
        ("$i += 1", "+=", "cannot assign"),
        ("$flag AND $flag", "AND", "write `&&`"),
        ("$name == 'ab'", "'", "double quotes"),
        ("$n == null", "null", "write `None`"),
        ("None", "None", "inside this `None` is unknown"),
        ("if $flag { 1 }", "if", "needs an `else`"),
        ("if $i { 1 } else { 2 }", "$i", "expected `bool`, found `i64`"),
        ("2.0.sqrt()", "2.0", "as in `2.0_f64`"),
        ("std::process::exit(1)", "std::process::exit", "unknown function"),
        ("include!(\"secret\")", "include!(\"secret\")", "cannot have this"),
        ("loop {}", "loop", "cannot have `loop`"),
        ("($i > 1", "(", "not closed"),
        ("$ > 1", "$", "a field's name"),
        ("$i > ", "", "expected an expression"),
        ("", "", "expected an expression"),
    ];
    for (text, place, words) in cases {
        let error = Expr::<Row>::parse(text).unwrap_err();
        assert!(&text[error.span()] == place && error.message().contains(words), "{error}");
    }
}

#[test]
fn carets_stand_under_the_place() {
    let shown = |text| Expr::<Row>::parse(text).unwrap_err().to_string();
    assert_eq!(
        shown("$flag &&\n\"日本\u{1b}\" == $nam\n&& true"),
        "unknown field; did you mean `$name`?\n    \"日本\\u{1b}\" == $nam\n                    ^^^^"
    );
    let table = table! { i: vec![4_i64, 4, 4], j: vec![2_i64, 1, 0] }.unwrap();
    let error = table.skip(1).countby_expr(&text("$i / $j > 1")).unwrap_err();
    assert_eq!(error.to_string(), "row 2: division by zero\n    $i / $j > 1\n       ^");
}

#[test]
fn text_past_a_limit_is_refused() {
    on_a_small_thread(|| {
        let cases = [
            ("(".repeat(1 << 20), "at most 16384 bytes"),
            ("$i + ".repeat(1_000_000) + "1", "at most 16384 bytes"),
            ("é".repeat(8193), "at most 16384 bytes"),
            ("(".repeat(8000) + "1" + &")".repeat(8000), "at most 64 brackets"),
            ("1+".repeat(8000) + "1", "at most 1000 names"),
            ("-".repeat(16_000) + "1", "at most 1000 names"),
        ];
        for (text, words) in cases {
            let error = Expr::<Row>::parse(&text).unwrap_err().to_string();
            assert!(error.contains(words) && error.len() < 500, "{error}");
        }
    });
}

#[test]
fn text_within_the_limits_needs_no_stack() {
    on_a_small_thread(|| {
        let table = Table::from(rows(70));
        let list = (0..3000).map(|n| n.to_string()).collect::<Vec<_>>().join(",");
        let good = [
            "1+".repeat(997) + "1 > 0",
            "!".repeat(998) + "true",
            "(".repeat(64) + "true" + &")".repeat(64),
            "{".repeat(64) + "true" + &"}".repeat(64),
            "if false { false } else ".repeat(190) + "{ true }",
            "if ".repeat(160) + "true" + &" { true } else { false }".repeat(160),
            "1_i8".to_owned() + &".abs()".repeat(330) + " > 0",
            "Some(1).is_some_and(|x| ".repeat(62) + "true" + &")".repeat(62),
            format!("[{list}].contains(&2999)"),
            format!("{0}$i{1} == {0}$i{1}", "Reverse((".repeat(32), ",))".repeat(32)),
        ];
        for text in good {
            assert_eq!(table.countby_expr(&crate::sources::text(&text)), Ok(70));
        }
        for link in ["-", "&", "*", "||", "|x|", "1=", "..", "if ", "<", "1 as a<", "a::<", "|&", "1..", "a!", "(1)"] {
            for tail in ["1", ""] {
                let outcome = |count| Expr::<Row>::parse(&(link.repeat(count) + tail + " ."));
                assert!([1000, 499, 333, 249].into_iter().all(|count| outcome(count).is_err()), "{link}");
            }
        }
        assert!(Expr::<Row>::parse(&format!("1 as {}u8", "&".repeat(995))).is_err());
        assert!(Expr::<Row>::parse(&format!("1 as {}u8", "a<".repeat(495))).is_err());
    });
}

/// An expression whose types often fit.
fn random_text(random: &mut fastrand::Rng, depth: u8) -> String {
    const LEAVES: &str = "$i $j $u $big $small $x $f $flag $maybe $n $z $name $note $pos.lat 0 1 -1 64 0.5 true None \
        \"a\" 'é' i64::MIN v";
    const FORMS: &str = "#+#;#-#;#*#;#/#;#%#;#<<#;#&#;#==#;#<#;#>=#;#&&#;#||#;-#;!#;(#,#);Some(#);Reverse(#);# as u8;\
        # as f32;if # {#} else {#};#.abs();#.pow(#);#.powi(#);#.min(#);#.clamp(#,#);#.unwrap();#.unwrap_or(#);\
        #.map(|v| #);#.is_some_and(|v| #);#.and_then(|v| #);#.checked_add(#);#.len();#.contains(#);#.to_uppercase();\
        #.find(#);#.then_some(#);(#..#).contains(&#);[#,#].contains(&#);f64::from(#);#.or(#);#.map_or(#, |v| #)";
    let mut pick = |list: &'static str, separator| random.choice(list.split(separator).collect::<Vec<_>>()).unwrap();
    if depth == 0 {
        return pick(LEAVES, ' ').into();
    }
    let pieces = pick(FORMS, ';').split('#').map(String::from);
    let joined = pieces.reduce(|text, next| {
        let depth = random.u8(..depth);
        text + &random_text(random, depth) + &next
    });
    format!("({})", joined.unwrap())
}

#[test]
fn random_and_half_typed_text_never_panics() {
    let (mut random, table) = (fastrand::Rng::with_seed(9), Table::from(rows(70)));
    let rounds = 4000;
    let (mut parsed, mut refused) = (0, 0);
    let mut attempt = |text: &str| match Expr::<Row>::parse(text) {
        Ok(expr) => {
            parsed += 1;
            let _ = table.countby_expr(&expr).map_err(|error| error.to_string());
            assert!(table.sortby_expr(&expr).map_or_else(|error| error.row().is_some(), |view| view.len() == 70));
        }
        Err(error) => {
            refused += 1;
            assert!(text.get(error.span()).is_some() && error.to_string().contains('^'), "{text}");
        }
    };
    let noise: Vec<char> = "$$.,:()[]{}<>=!&|-+'\"\\/*#_0e9xrb \n\0é日\u{feff}".chars().collect();
    for round in 0..rounds {
        let text = random_text(&mut random, 1 + round as u8 % 3);
        attempt(&text);
        let mut letters: Vec<char> = text.chars().collect();
        let (at, letter) = (random.usize(..letters.len()), noise[random.usize(..noise.len())]);
        match round % 4 {
            0 => letters.truncate(at),
            1 => _ = letters.remove(at),
            2 => letters.insert(at, letter),
            _ => letters = (0..random.u8(..8)).map(|_| noise[random.usize(..noise.len())]).collect(),
        }
        attempt(&String::from_iter(letters));
    }
    assert!(parsed > rounds / 20 && refused > rounds, "{parsed} parsed, {refused} refused");
}
