//! Errors, numbers, text, formulas, formats and tables.

use hastings::expr::{Expr, Interval};
use hastings::format::Format;
use hastings::real::{Exact, Rounding};
use hastings::table::{Audit, Finding, Table};
use hastings::*;

use super::*;

fn root() {
    let _: std::result::Result<u8, Error> = any::<Result<u8>>();
    let _: Error = Error::bad_input(any::<String>());
    let _: Error = Error::limit(any::<String>());
    let _: Error = Error::unmet(any::<String>());
    let _: Error = Error::with_help(any::<Error>(), any::<String>());
    let _: Error =
        Error::with_place(any::<Error>(), any::<&str>(), any::<std::ops::Range<usize>>());
    let _: ErrorKind = Error::kind(any::<&Error>());
    let _: Option<&str> = Error::help(any::<&Error>());
    let _: Option<&Place> = Error::place(any::<&Error>());
    implements!(Error: Send + Sync + Clone + fmt::Debug);
    implements!(Error: Eq + error::Error + fmt::Display + From<datatron::Error>);
    let _ = [ErrorKind::BadInput, ErrorKind::Limit, ErrorKind::Unmet];
    implements!(ErrorKind: Send + Sync + Copy + fmt::Debug);
    implements!(ErrorKind: Eq);
    let _: &String = &any::<Place>().text;
    let _: &std::ops::Range<usize> = &any::<Place>().span;
    implements!(Place: Send + Sync + Clone + fmt::Debug);
    implements!(Place: Eq);
}

fn real() {
    let _: String = Exact::to_scientific(any::<&Exact>(), any::<u32>(), any::<Rounding>());
    let _: String = Exact::to_fixed(any::<&Exact>(), any::<u32>(), any::<Rounding>());
    let _: Exact = Exact::ZERO;
    let _: Exact = Exact::ONE;
    let _: Option<Exact> = Exact::from_f64(any::<f64>());
    let _: f64 = Exact::to_f64(any::<&Exact>());
    let _: bool = Exact::is_zero(any::<&Exact>());
    let _: bool = Exact::is_negative(any::<&Exact>());
    let _: Exact = Exact::abs(any::<&Exact>());
    let _: Exact = Exact::round_to_digits(any::<&Exact>(), any::<u32>(), any::<Rounding>());
    implements!(Exact: Send + Sync + str::FromStr + fmt::Display);
    implements!(Exact: fmt::Debug + Serialize + DeserializeOwned + Clone);
    implements!(Exact: Default + Ord + hash::Hash + From<i32>);
    implements!(Exact: From<i64> + From<i128> + From<u32> + From<u64>);
    implements!(Exact: From<usize> + ops::Add + ops::Add<&'static Exact> + ops::Sub);
    implements!(Exact: ops::Sub<&'static Exact> + ops::Mul + ops::Mul<&'static Exact> + ops::Div);
    implements!(Exact: ops::Div<&'static Exact> + ops::Neg + iter::Sum);
    implements!(Expr: From<Exact>);
    implements!(&Exact: ops::Add + ops::Sub + ops::Mul + ops::Div);
    implements!(&Exact: ops::Add<Exact> + ops::Sub<Exact> + ops::Mul<Exact> + ops::Div<Exact>);
    implements!(&Exact: ops::Neg);
    let _ = [Rounding::Nearest, Rounding::Down, Rounding::Up, Rounding::TowardZero];
    implements!(Rounding: Send + Sync + Copy + fmt::Debug);
    implements!(Rounding: Eq);
}

fn text() {
    let _: Result<String> = text::decode(any::<Vec<u8>>());
    let _: Result<String> = text::read_table(any::<&std::path::Path>());
    let _: std::borrow::Cow<str> = text::plain(any::<&str>());
    let _: Result<String> = text::read(any::<&std::path::Path>());
    let _: Option<Result<String>> = text::input_lines().next();
}

fn expr() {
    let _: Result<Interval> = Interval::new(any::<Expr>(), any::<Expr>());
    let _: Result<Interval> = Interval::parse(any::<&str>());
    let _: &Expr = Interval::start(any::<&Interval>());
    let _: &Expr = Interval::end(any::<&Interval>());
    let _: (f64, f64) = Interval::to_f64(any::<&Interval>());
    implements!(Interval: Send + Sync + Clone + fmt::Debug);
    implements!(Interval: Serialize + DeserializeOwned + PartialEq + str::FromStr);
    implements!(Interval: TryFrom<[String; 2]> + fmt::Display);
    implements!([String; 2]: From<Interval>);
    let _: f64 = Expr::eval_f64(any::<&Expr>(), any::<f64>());
    let _: Option<Exact> = Expr::to_exact(any::<&Expr>());
    let _: Exact = Expr::to_decimal(any::<&Expr>(), any::<u32>());
    let _: Result<Expr> = Expr::parse(any::<&str>());
    let _: Result<Expr> = Expr::parse_constant(any::<&str>());
    let _: &str = Expr::text(any::<&Expr>());
    implements!(Expr: Send + Sync + Clone + From<Exact>);
    implements!(Expr: PartialEq + str::FromStr + fmt::Display + fmt::Debug);
    implements!(Expr: Serialize + DeserializeOwned);
}

fn format() {
    let _ = [
        Format::F16,
        Format::Bf16,
        Format::F32,
        Format::F64,
        Format::Fixed(any::<u32>()),
        Format::Decimal(any::<u32>()),
        Format::Datatron205,
        Format::Datatron220,
    ];
    let _: Exact = Format::ulp(any::<Format>(), any::<&Exact>());
    let _: Option<Exact> = Format::round(any::<Format>(), any::<&Exact>());
    let _: bool = Format::contains(any::<Format>(), any::<&Exact>());
    implements!(Format: Send + Sync + Copy + fmt::Debug);
    implements!(Format: Eq + hash::Hash + Serialize + DeserializeOwned);
    implements!(Format: str::FromStr + fmt::Display + TryFrom<String>);
    implements!(String: From<Format>);
}

fn table() {
    let _: &Expr = &any::<Audit>().function;
    let _: &usize = &any::<Audit>().entries;
    let _: &Vec<Finding> = &any::<Audit>().wrong;
    let _: &Vec<String> = &any::<Audit>().notes;
    let _: Result<Audit> =
        Audit::new(any::<&Expr>(), any::<&str>(), any::<Option<[&str; 2]>>(), any::<Option<u32>>());
    implements!(Audit: Send + Sync + Clone + fmt::Debug);
    implements!(Audit: Serialize + fmt::Display);
    let _: &usize = &any::<Finding>().line;
    let _: &String = &any::<Finding>().x;
    let _: &String = &any::<Finding>().found;
    let _: &Option<String> = &any::<Finding>().right;
    let _: &String = &any::<Finding>().slip;
    implements!(Finding: Send + Sync + Clone + fmt::Debug);
    implements!(Finding: Eq + Serialize);
    let _: String = Table::to_html(any::<&Table>());
    let _: String = Table::to_csv(any::<&Table>());
    let _: Result<Table> =
        Table::new(any::<&Expr>(), any::<&Interval>(), any::<&Expr>(), any::<u32>());
    let _: Result<Table> = Table::in_degrees(any::<Table>());
    let _: Option<(&str, String)> = Table::rows(any::<&Table>()).next();
    let _: Option<String> = Table::doubt(any::<&Table>());
    implements!(Table: Send + Sync + fmt::Display + Serialize);
    implements!(Table: Clone + fmt::Debug);
}
