//! Text means what the same tokens mean in `pf!`, and fails on the rows where they panic.

use pf::prelude::*;
use pf::{Expr, ExprValue};
use std::cell::Cell;
use std::fmt::Debug;
use std::panic::{catch_unwind, set_hook, take_hook};

#[derive(Record, Clone, Debug)]
pub struct Position {
    pub lat: f64,
}

#[derive(Record, Clone, Debug)]
pub struct Row {
    pub i: i64,
    pub j: i64,
    pub u: u64,
    pub big: i128,
    pub small: i8,
    pub r#type: u8,
    pub x: f64,
    pub y: f64,
    pub f: f32,
    pub flag: bool,
    pub maybe: Option<bool>,
    pub n: Option<i64>,
    pub z: Option<f64>,
    pub name: String,
    pub note: Option<String>,
    #[pf(nested)]
    pub pos: Position,
    pub tags: Vec<u8>,
}

pub fn rows(len: usize) -> Vec<Row> {
    const INTEGERS: [i64; 10] = [i64::MIN, i64::MAX, -1, 0, 0, 1, 2, 3, 7, -300];
    const FLOATS: [f64; 12] = [f64::NAN, f64::INFINITY, f64::MIN, 0.0, -0.0, 1.0, -1.0, 0.1, 0.7, 2.5, -300.5, 1e19];
    const TEXTS: [&str; 10] =
        ["", "a", "a\0", "ab", "AB", "abcde", "é", " É ", "twelve bytes", "a text of more than sixteen bytes"];
    let mut random = fastrand::Rng::with_seed(16);
    let row = |_| {
        let [i, j, u, big, small, kind, n] = [(); 7].map(|()| INTEGERS[random.usize(..10)]);
        let [x, y, f, z, lat] = [(); 5].map(|()| FLOATS[random.usize(..12)]);
        let [name, note] = [(); 2].map(|()| TEXTS[random.usize(..10)].to_string());
        Row {
            i,
            j,
            x,
            y,
            name,
            u: u as u64,
            big: if big == i64::MAX { i128::MAX } else { i128::from(big) << 64 },
            small: small.clamp(-128, 127) as i8,
            r#type: kind as u8,
            f: f as f32,
            flag: random.bool(),
            maybe: random.choice([None, Some(false), Some(true)]).unwrap(),
            n: (random.u8(..4) > 0).then_some(n),
            z: (random.u8(..4) > 0).then_some(z),
            note: (random.u8(..4) > 0).then_some(note),
            pos: Position { lat },
            tags: Vec::new(),
        }
    };
    (0..len).map(row).collect()
}

thread_local!(static EXPECTS_PANIC: Cell<bool> = const { Cell::new(false) });

fn compare<T: ExprValue + Debug>(table: &Table<Row>, rows: &[Row], text: &str, lambda: fn(&Row) -> T) {
    let expr = Expr::<Row>::parse(text).unwrap_or_else(|error| panic!("{error}"));
    EXPECTS_PANIC.set(true);
    let results: Vec<_> = rows.iter().map(|row| catch_unwind(|| lambda(row)).ok()).collect();
    EXPECTS_PANIC.set(false);
    let (good, bad): (Vec<_>, Vec<_>) = (0..rows.len()).partition(|row| results[*row].is_some());
    let expected = format!("{:?}", results.iter().flatten().collect::<Vec<_>>());
    assert_eq!(format!("{:?}", table.pick(&good).map_expr::<T>(&expr).unwrap()), expected, "{text}");
    match table.map_expr::<T>(&expr) {
        Ok(found) => assert!(bad.is_empty() && format!("{found:?}") == expected, "{text}"),
        Err(error) => assert_eq!(error.row(), bad.first().copied(), "{error}"),
    }
    for row in bad {
        assert!(table.pick(&[row]).map_expr::<T>(&expr).is_err(), "{text} on {:?}", rows[row]);
    }
}

#[test]
#[cfg_attr(not(debug_assertions), ignore = "`pf!` panics on overflow only where that is checked")]
#[allow(clippy::all, unused_parens, reason = "the lambdas try out the language")]
fn text_and_macro_agree() {
    let report = take_hook();
    set_hook(Box::new(move |panic| {
        if EXPECTS_PANIC.get() {
        } else {
            report(panic)
        }
    }));
    let rows = rows(300);
    let table = Table::from(rows.clone());
    let mut count = 0;
    macro_rules! same {
        ($result:ty: $([$($token:tt)*])*) => {$(
            compare::<$result>(&table, &rows, stringify!($($token)*), |row| [row].into_iter().map(pf!($($token)*)).next().unwrap());
            count += 1;
        )*};
    }
    same! { bool:
        [$i > 0] [$i <= $j] [$i == $j] [$i != $j] [0 >= $i] [$x < $y] [$x <= $y] [$x == $y] [$x != $y] [$x > 0.0]
        [$x >= -0.0] [$x + $y.powi(2) < 0.5] [$y * -1.0 >= 0.0] [$f > 0.1] [$flag] [!$flag] [$flag == ($i > 0)]
        [$flag ^ ($x > 1.0)] [$flag & ($i < 3) | ($j > 2)] [$flag < true] [$j != 0 && $i / $j > 1]
        [$j == 0 || $i % $j == 0] [$flag || $i > 0 && $j > 0] [!($x < 1.0)] [$u > 5] [$big < 0] [$n > Some(0)]
        [$n < Some(5)] [$n <= Some($i)] [$n >= None] [$n == None] [$n != Some(1)] [Some($j) < $n] [$z < Some(1.0)]
        [$z >= Some($x)] [$z == $z] [$z <= $z] [$n.is_some()] [$z.is_none()] [$n.is_some_and(|n| n > 1)]
        [$n.is_none_or(|n| n < $i)] [$n.is_some_and(|n| n != 0 && 10 / n > 2)] [$n.is_some() && $n.unwrap() > 0]
        [$z.is_some_and(|z| $n.is_some_and(|n| z > n as f64))] [$maybe == Some(true)] [$maybe.unwrap_or($flag)]
        [$name == "a"] [$name != ""] [$name < "b"] [$name >= "é"] [$name == "twelve bytes"] [$name == "twelve bites"]
        [$name == "abcde"] [$name == "ab"] [$name == "a text of more than sixteen bytes"] [$note == Some($name)]
        [$note > Some("a")] [$note.is_none()] [$name.is_empty()] [$name.contains("b")] [$name.contains('é')]
        [$name.starts_with("ab")] [$name.starts_with('a')] [$name.ends_with("es")]
        [$name.starts_with($note.unwrap_or(""))] [$name.eq_ignore_ascii_case("AB")] [$name.is_ascii()]
        [$name.to_lowercase().contains("é")] [$flag && $name.to_uppercase() == "AB"] [$name.trim() == "É"]
        [$note.is_some_and(|note| note.len() > 1)] [$name == "a\0"] [(0..3).contains(&$i)] [(0..=3).contains(&$i)]
        [(..0).contains(&$j)] [(1..).contains(&$u)] [(-1.0..=1.5).contains(&$x)] [[1, -1, 7].contains(&$i)]
        [["a", ""].contains(&$name)] [[None, Some(1)].contains(&$n)] [($i, $j) < (1, 0)] [($x, $i) <= ($y, $j)]
        [($n, $name) == (None, "")] [($flag, Reverse($i)) > (false, Reverse(0))] [$x.is_nan()] [$x.is_finite()]
        [$y.is_infinite()] [$x.is_sign_negative()] [$x < f64::INFINITY] [$i == i64::MIN] [$u == u64::MAX]
        [$i.is_negative()] [$u.is_power_of_two()] [$u.is_multiple_of(2)] [$pos.lat > 0.0] [$(pos.lat) < $x] [$type > 1]
        [$r#type == 0] [$name.len() > 2] [if $flag { $i > 0 } else { $x > 0.0 }]
    }
    same! { f64:
        [$x + $y] [$x - $y * 2.0] [($x - $y) / 3.0] [$x / $y] [$x % $y] [-$x] [-(-$x)] [1.0 / $x] [$x.abs()]
        [$x.sqrt()] [$x.powi(2)] [$x.powi(7)] [$x.powi(0)] [$x.powi(-3)] [$x.powi($small as i32)] [$x.powf($y)]
        [$x.exp()] [$x.ln()] [$x.log10()] [$x.log(2.0)] [$x.sin() + $y.cos()] [$x.tanh()] [$x.atan2($y)] [$x.hypot($y)]
        [$x.floor()] [$x.ceil()] [$x.round()] [$x.trunc()] [$x.fract()] [$x.signum()] [$x.recip()] [$x.cbrt()]
        [$x.min(1.0)] [$x.max(0.25)] [$x.clamp(-1.0, 1.0)] [$x.clamp(-1.0, $y)] [$x.mul_add($y, 0.1)]
        [$x.rem_euclid(2.0)] [$x.copysign($i as f64)] [$x.to_degrees()] [$i as f64] [$u as f64] [$f as f64]
        [$big as f64] [f64::from($small)] [f64::from($f) * 0.1] [$z.unwrap_or(0.5)] [$z.unwrap_or_default()]
        [$z.map_or(1e3, |z| z * $x)] [if $x > $y { $x } else if $flag { 1.5 } else { -$y }] [$x * std::f64::consts::PI]
        [2.0_f64.powf($x)] [1_000.5e-3 + 2f64] [f64::NAN] [$pos.lat.abs()] [1 as f64 / 3 as f64]
    }
    same! { i64:
        [$i + $j] [$i - $j] [$i * $j] [$i / $j] [$i % $j] [-$i] [!$i] [$i & $j] [$i | 5] [$i ^ $j] [$i << $small]
        [$i >> 3] [1_i64 << $u] [1 + 2 * $i - 3] [$i.abs()] [$i.signum()] [$i.pow(2)] [$i.pow($type as u32)] [$i.min($j)]
        [$i.max(0)] [$i.clamp(-2, 2)] [$i.clamp(0, $j)] [$i.rem_euclid($j)] [$i.div_euclid($j)] [$i.saturating_add($j)]
        [$i.saturating_mul(3)] [$i.wrapping_sub($j)] [$i.wrapping_mul($j)] [$i.isqrt()] [$x as i64] [$u as i64]
        [$big as i64] [$flag as i64] [i64::from($small)] [$n.unwrap()] [$n.expect("a number")] [$n.unwrap_or($i)]
        [$n.unwrap_or(10 / $j)] [$n.map_or(-1, |n| n + 1)] [if $j == 0 { 0 } else { $i / $j }]
        [if $j != 0 { if $flag { $i % $j } else { 1 } } else { $i.abs() }] [3000000000 as i64 + $i]
        [-9223372036854775808 + $j] [0xff & $i] [$name.len() as i64 - 1]
    }
    same! { i8:
        [$small + 1] [$small * $small] [-$small] [$small / -1] [$i as i8] [$x as i8] [-128 - $small]
        [$small.saturating_sub(100)]
    }
    same! { u8:
        [$type - 1] [$type << 7] [$small as u8] [$f as u8] [$small.unsigned_abs()] [$type.wrapping_add(200)]
    }
    same! { u64:
        [$u + 1] [$u * 2] [$i as u64] [$x as u64] [$i.abs_diff($j)] [$u.div_ceil($type as u64)]
    }
    same! { u32:
        [$i.count_ones()] [$u.ilog2()] [$i.ilog10()] [$u.leading_zeros()]
    }
    same! { i128:
        [$big + 1] [$big / $i as i128] [$u as i128 * $i as i128]
    }
    same! { usize:
        [$name.len()] [$name.chars().count()] [$name.len() - 1]
    }
    same! { f32:
        [$f * 0.1] [$f.powi(3)] [$x as f32] [$i as f32] [16777217.0 as f32 + $f]
    }
    same! { i32:
        [7 / 2] [if $flag { 1 } else { -1 }]
    }
    same! { Option<i64>:
        [$n] [Some($i)] [$n.or(Some(3))] [$n.map(|n| n * 2)] [$n.filter(|n| *n > 0)]
        [$n.and_then(|n| n.checked_mul($i))] [$z.and($n)] [$i.checked_add($j)] [$i.checked_div($j)] [$i.checked_abs()]
        [$flag.then_some($i)] [if $flag { None } else { $n }] [$n.max(Some($i))] [$n.min(Some(0))]
    }
    same! { Option<usize>:
        [$name.find("b")] [$note.map(|note| note.len())]
    }
    same! { String:
        [$name.to_string()] [$name.trim_start().to_uppercase()] [$name.trim_end().to_ascii_lowercase()]
        [$note.unwrap_or("none").to_owned()] [$name.max("b").to_owned()]
        [(if $flag { "yes" } else { $name }).to_owned()] [$name.strip_prefix("a").unwrap_or("-").to_owned()]
    }
    same! { (f64, Reverse<Option<i64>>, (bool, u8)):
        [($x, Reverse($n), ($flag, $type))]
        [if $flag { ($x, Reverse(None), (true, 1)) } else { (0.0, Reverse($n), (false, $type)) }]
    }
    assert!(count >= 200, "{count}");
}
