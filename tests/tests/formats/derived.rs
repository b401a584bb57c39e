use crate::*;
use pf::arrow::ErrorKind::*;
use pf::arrow::arrow_array::{cast::AsArray, *};
use pf::arrow::chrono::NaiveDate;

#[derive(pf::arrow::Value, Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[pf(rename_all = "lowercase")]
pub enum Level {
    Low,
    Mid,
    High,
}

#[derive(pf::arrow::Value, Clone, Copy, Debug, PartialEq)]
pub struct UserId(pub i64);

#[derive(pf::arrow::Value, Clone, Debug, PartialEq)]
#[pf(via = String)]
pub struct Email(String);

impl TryFrom<String> for Email {
    type Error = &'static str;
    fn try_from(text: String) -> Result<Self, &'static str> {
        if text.contains('@') { Ok(Self(text)) } else { Err("it has no @") }
    }
}

impl From<Email> for String {
    fn from(email: Email) -> Self {
        email.0
    }
}

#[test]
fn an_enum_reads_text_and_is_written_as_a_dictionary() {
    let (_folder, path) = scratch("x.parquet");
    let levels = read::<Option<Level>>(StringViewArray::from(vec![Some("high"), None, Some("low"), Some("mid")]));
    let table = just(levels.unwrap());
    assert_eq!(table.sortby(pf!($v)).indices(), [1, 2, 3, 0]);
    let written = table.to_record_batch();
    assert_eq!(
        written["v"].as_any_dictionary().values().as_string::<i32>(),
        &StringArray::from(vec!["low", "mid", "high"])
    );
    pf::parquet::write(&path, &table).unwrap();
    assert_eq!(pf::parquet::scan::<Just<Option<Level>>>(&path).unwrap().to_table().unwrap(), table);

    let words = ["row 1", "expected `Level`, found \"top\"", "`low`, `mid`, `high`"];
    assert_error(read::<Level>(StringArray::from(vec!["low", "top"])), InvalidValue, &words);
    assert_error(read::<Level>(Int8Array::from(vec![1])), WrongType, &["`Level`"]);
    let unused = DictionaryArray::new(Int8Array::from(vec![1, 1]), Arc::new(StringArray::from(vec!["top", "mid"])));
    assert_eq!(read::<Level>(unused).unwrap(), [Level::Mid; 2]);
}

#[test]
fn a_newtype_is_its_field_and_a_conversion_is_checked() {
    #[derive(pf::arrow::Value, Clone, Debug, PartialEq)]
    struct Tagged<T> {
        inner: T,
    }
    let keyed = DictionaryArray::new(Int8Array::from(vec![0]), Arc::new(Int32Array::from(vec![7])));
    assert_eq!(read::<UserId>(keyed).unwrap(), [UserId(7)]);
    assert_eq!(just([Tagged { inner: UserId(7) }]).to_record_batch(), just([7_i64]).to_record_batch());

    let texts = StringArray::from(vec![Some("a@b"), None, Some("ab")]);
    let emails = just(read::<Option<Email>>(texts.slice(0, 2)).unwrap());
    assert_eq!(emails.to_record_batch(), batch_of(texts.slice(0, 2)));
    assert_error(read::<Option<Email>>(texts), InvalidValue, &["row 2", "`Email`", "\"ab\": it has no @"]);
}

#[test]
fn names_follow_a_rule_and_text_follows_a_format() {
    #[derive(pf::arrow::Value, Clone, Copy, Debug, PartialEq)]
    #[pf(rename_all = "SCREAMING_SNAKE_CASE")]
    enum State {
        InTransit,
        #[pf(rename = "n/a")]
        Unknown,
    }
    #[derive(Record, Debug, PartialEq)]
    #[pf(rename_all = "kebab-case")]
    struct Parcel {
        last_state: State,
        #[pf(rename = "Due", format = "%m/%d/%Y")]
        due_day: NaiveDate,
    }
    let columns: [(_, ArrayRef); 2] = [
        ("last-state", Arc::new(StringArray::from(vec!["IN_TRANSIT", "n/a"]))),
        ("Due", Arc::new(StringArray::from(vec!["03/04/2024"; 2]))),
    ];
    let parcels = Table::<Parcel>::try_from(RecordBatch::try_from_iter(columns).unwrap()).unwrap();
    let due_day = NaiveDate::from_ymd_opt(2024, 3, 4).unwrap();
    assert_eq!(parcels.to_vec(), [State::InTransit, State::Unknown].map(|last_state| Parcel { last_state, due_day }));
}
