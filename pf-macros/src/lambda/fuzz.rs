//! Random and half-typed input gives an expansion or an error, and never a panic.

use super::{args_type, lambda, lift::DEEPEST};
use crate::{anonymous, runtime::Runtime};
use proc_macro2::TokenStream;

const WORDS: &str = "$ $ $ $ $a $a $b $pos.x $0 $0.1 $1. $r#type $type $self $_ $(pos.x) $99999999999999999999 \
    a b f _ (_) pf ! move mut as Reverse Some fn let . . .. ..= , , : :: ; = == => += <<= < > | & * - ? # \
    0 1.5 1e9 0x1f \"text\" 'a 'c' r#fn é self powi await";

fn random_source(rng: &mut fastrand::Rng, depth: usize) -> String {
    let words: Vec<&str> = WORDS.split_whitespace().collect();
    let pieces = (0..rng.usize(0..8)).map(|_| {
        if depth > 0 && rng.u8(0..4) == 0 {
            let (open, close) = [("(", ")"), ("[", "]"), ("{", "}")][rng.usize(0..3)];
            format!("{open}{}{close}", random_source(rng, depth - 1))
        } else {
            words[rng.usize(0..words.len())].to_owned()
        }
    });
    pieces.collect::<Vec<_>>().join(" ")
}

fn expand(source: &str) -> syn::Result<TokenStream> {
    lambda(&Runtime::new(quote::quote!(pf)), source.parse().unwrap())
}

#[test]
fn random_tokens_never_panic() {
    let mut rng = fastrand::Rng::with_seed(7);
    let rt = Runtime::new(quote::quote!(pf));
    let (mut expanded, mut refused) = (0, 0);
    for round in 0..12_000 {
        let source = random_source(&mut rng, 3);
        let source = [format!("{{{source}}}"), format!("({source})"), source][round % 3].clone();
        match expand(&source) {
            Ok(_) => expanded += 1,
            Err(_) => refused += 1,
        }
        for other in [args_type, super::comparator, anonymous::record, anonymous::table] {
            drop(other(&rt, source.parse().unwrap()));
        }
    }
    assert!(expanded > 2000 && refused > 2000, "{expanded} expanded, {refused} refused");
}

#[test]
fn every_prefix_of_a_lambda_expands_unless_it_ends_in_a_dollar() {
    let full = "$pos.x.hypot($b) * f(_) + $name.len() as f64 > 0.5";
    for end in 1..=full.len() {
        let typed = &full[..end];
        let open = typed.matches('(').count() - typed.matches(')').count();
        let result = expand(&format!("{typed}{}", ")".repeat(open)));
        assert_eq!(result.is_err(), typed.ends_with('$'), "{typed}");
    }
}

#[test]
fn deep_nesting_is_refused() {
    let nested = |depth| format!("{}$a{}", "(".repeat(depth), ")".repeat(depth));
    assert!(expand(&nested(DEEPEST)).is_ok());
    for depth in [DEEPEST + 1, 2000] {
        let error = expand(&nested(depth)).unwrap_err().to_string();
        assert!(error.contains("at most 64 brackets"), "{error}");
    }
    let error = expand(&format!("$a{}", ".b".repeat(500))).unwrap_err().to_string();
    assert!(error.contains("at most 64 names"), "{error}");
}
