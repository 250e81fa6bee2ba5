use super::*;

fn sheet(text: &str, columns: Option<[&str; 2]>) -> Result<Sheet> {
    Sheet::parse(text, &Choice::of_columns(columns), Purpose::Fit)
}

fn points(sheet: &Sheet) -> Result<Vec<[f64; 2]>> {
    let number = |row, column| sheet.value(row, column).map(|value| value.to_f64());
    (0..sheet.rows()).map(|row| Ok([number(row, 0)?, number(row, 1)?])).collect()
}

fn read(text: &str) -> Result<Vec<[f64; 2]>> {
    points(&sheet(text, None)?)
}

/// Checks every text, and shows all that fail.
fn assert_all_give(texts: &[&str], expected: &[[f64; 2]]) {
    let outcomes = texts.iter().map(|text| (text, read(text)));
    let wrong: Vec<_> = outcomes
        .filter(|(_, found)| found.as_deref() != Ok(expected))
        .map(|wrong| format!("{wrong:?}"))
        .collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn every_way_of_saving_gives_the_same_points() {
    let texts = [
        "0,-1.5\n2.5,1234.5",
        "Probe 7, 2024\nSerial,123\n\nx,y\nV,K\n0, -1.5\n,\n\"2.5\", \"1,234.5\"\n\n",
        "sep=;\nU;T\n0;−1,5\n2,5;1.234,5\n;\nTotal;1233\n",
        "# made today\n0\t(1,5)\tok\n2,5\t1\u{a0}234,5\tok\nEnd of run 2\n",
        "  x      y\n ---  ------\n  0   -1,5\n  x  y\n 2,5  1234,5\n",
        "```\n| x | y |\n|---|---|\n| 0 | -1.5 |\n| 2.5 | 1234.5 |\n```\n",
        "Y,when,X,n\n-1.5,2024-01-01 12:00,0,1\n1234.5,2024-01-01 12:01,2.5,2\n",
        "”a,b\n0,-1.5\n2.5,1234.5\n",
        "\"two\nlines\",b\n0,-1.5\n2.5,1234.5\n",
        ",volts,kelvin\n0,0,-1.5\n1,2.5,1.2345e3\n",
        "T [K,R\n0,-1.5\n2.5,1234.5\n",
        "0;-1.5;[-2, -1]\n2.5;1234.5;[1234, 1235]\n",
        "Y (V),X (s)\n-1.5,0\n1234.5,2.5\n",
        "Y (V) X (s)\n-1.5 0\n1234.5 2.5\n",
        "t (s),x (m)\n0,-1.5\n2.5,1234.5\n",
        "\"a\" \"b c\"\n\"1\" 0 -1.5\n\"2\" 2.5 1234.5\n",
        "\"a\",\"b\"\n\"1\",0,-1.5\n\"2\",2.5,1234.5\n",
        "y\tx\n1\t-1.5\t0\n2\t1234.5\t2.5\n",
        "     x       y\n7  0.0    -1.5\n3  2.5  1234.5\n\n[2 rows x 2 columns]\n",
        "     0       1\n0  0.0    -1.5\n1  2.5  1234.5\n",
        ",0,1\n0,0,-1.5\n1,2.5,1234.5\n",
        "0\t\t-1.5\n2.5\t1234.5\n",
        "$x$ & $y$ \\\\ \\hline\n0 & -1.5 \\\\\n2.5 & 1234.5 \\\\\n",
        "0 s,-1500 mV\n2500 ms,1.2345 kV\n",
        "0 °C -1.5\n2.5 °C 1.2345k\n",
        "static const P t[2] = { // 3, 4\n{0, -1.5f}, /* {1, 1}, */\n{ 0x1.4p1, 1234.5 } };",
        "[{\"y\": -1.5, \"x\": 0}, {\"y\": 1234.5, \"x\": \"2.5\"}]",
        "const T: [(f32, f32); 2] = [(0., -1.5), (2.5_f32, 1_234.5)];",
        "xs <- c(0, 2.5)\nys <- c(-1.5, 1234.5)\n",
        "[[   0.    -1.5]\n [   2.5 1234.5]]",
        "t = [0 -1.5; 2.5 1234.5];",
    ];
    assert_all_give(&texts, &[[0.0, -1.5], [2.5, 1234.5]]);
}

#[test]
fn blocks_long_rows_and_arrays_are_read_whole() {
    let texts = [
        "x,y,x,y\n0,5,3,2.5\n1,4,4,2\n2,3,,\n",
        "0 5 3 2.5\n1 4 4 2\n2 3\n",
        "n;f;;n;f;;n;f\n0;5;;2;3;;4;2\n1;4;;3;2,5\n",
        "x,0,1,2,3,4\ny,5,4,3,2.5,2\n",
        "0 1 2 3 4\n5 4 3 2.5 2\n",
        "Probe 7\nT (C)  0 1 2\nR (k)  5 4 3\n\nT (C)  3 4\nR (k)  2.5 2\n",
        "#include <math.h>\nconst float t[5] PROGMEM = {\n5, 4.f, (float)3,\n2.5, 02,\n};\nfloat f(int i) { return t[i]; }",
        "x = np.array([0, 1, 2, 3, 4])\ny = np.array([5, 4, 3, 2.5, 2])\n",
        "{\"x\": [0, 1, 2, 3, 4], \"y\": [5, 4, 3, 2.5, 2]}",
        "int t[][2] = {{Q(0), 5}, {Q(1), 4}, {Q(2), 3}, {Q(3), 2.5}, {Q(4), 2}};",
    ];
    assert_all_give(&texts, &[[0.0, 5.0], [1.0, 4.0], [2.0, 3.0], [3.0, 2.5], [4.0, 2.0]]);
}

#[test]
fn digits_in_groups_make_one_number() {
    let logarithms = [2.0_f64, 3.0, 4.0].map(|x| [x, (x.log10() * 1e10).round() / 1e10]);
    let texts = [
        "2 0.30102 99957\n3 0.47712 12547\n4 0.60205 99913\n",
        "x  log x\n2  0.30102 99957\n3  0.47712 12547\n4  0.60205 99913\n",
        "2,0.30102 99957\n3,0.47712 12547\n4,0.60205 99913\n",
        "2 0,301 029 995 7\n3 0,477 121 254 7\n4 0,602 059 991 3\n",
    ];
    assert_all_give(&texts, &logarithms);
    let texts = [
        "0 950\n10 1 050\n20 1 150\n",
        "0    950\n10  1 050\n20  1 150\n",
        "0,950\n10,1 050\n20,1 150\n",
        "0,0;950\n10,0;1.050\n20,0;1.150\n",
        "0 C,950\n10,1.05k\n20,1.15k\n",
    ];
    assert_all_give(&texts, &[[0.0, 950.0], [10.0, 1050.0], [20.0, 1150.0]]);
}

/// The values of these grids are their arguments.
#[test]
fn a_grid_gives_each_entry_its_argument() {
    for (text, count) in [
        ("z,.00,.02,.04,.06,.08\n0.0,0,.02,.04,.06,.08\n0.1,.1,.12,.14,,\n", 8),
        ("z .00 .05\n-0.1 -.1 -.15\n-0.0 0 -.05\n0.0 0 .05\n0.1 .1 .15\n", 8),
        ("z .00 .05\n-0.2 -.2 -.25\n-0.1 -.1 -.15\n0.0 0 -.05\n", 6),
        ("T 0 5\n-20 -20 -15\n-10 -10 -5\n0 0 5\n", 6),
        ("C 0 -5 -10\n-20 -20\n-10 -10 -15 -20\n0 0 -5 -10\nmV\nC 0 5 10\n0 0 5 10\n10 10\n", 11),
        ("  C  -10   -5    0    C\n-20       -25  -20  -20\n-10  -20  -15  -10  -10\n", 5),
        ("N 0 2 4 6 8 1 2\n1.0 1 1.02 1.04 1.06 1.08 4 8\n1.1 1.1 1.12 1.14 1.16 1.18 4 8\n", 10),
        ("   0'  15'  30'  45'\n3°  3  3.25  3.5  3.75\n4°  4  4.25  4.5  4.75\n", 8),
        ("| T | 0 | 5 |\n|-|-|-|\n| 0 | 0 | 5 |\n| 10 | 10 | 15 |\n", 4),
    ] {
        let points = read(text).unwrap_or_else(|error| panic!("{text}: {error}"));
        assert!(points.len() == count && points.iter().all(|[x, y]| x == y), "{text}: {points:?}");
    }
}

#[test]
fn columns_are_chosen_by_heading_or_number() {
    let named = |text, x, y| points(&sheet(text, Some([x, y]))?);
    assert_eq!(named("a,b,c\n1,2,3\n", "C", "1"), Ok(vec![[3.0, 1.0]]));
    assert_eq!(named("# a b (V) c\n1 2 3\n", "b", "c"), Ok(vec![[2.0, 3.0]]));
    assert_eq!(
        named("int a[] = {5, 6}, b[] = {7, 8};", "index", "b"),
        Ok(vec![[0.0, 7.0], [1.0, 8.0]])
    );
    let gap = sheet("a    b    c\n1  2.0  3.0\n2       4.0\n", Some(["a", "c"])).unwrap();
    assert_eq!(points(&gap), Ok(vec![[1.0, 3.0], [2.0, 4.0]]));
    assert!(named("a,b,c\n1,2,3\n", "a", "4").is_err());
}

#[test]
fn what_is_left_out_or_assumed_is_named() {
    for (text, note) in [
        ("Serial,123\nx,y\n1,2\n2,3\n", "line 1 (`Serial 123`) is left out"),
        ("1,2\n# 2,3\n3,4\n4,5\n", "line 2 (`2 3`) is left out"),
        ("1,2\n2,3\nTotal,5\n", "line 3 (`Total 5`) is left out"),
        ("x,y,dy\n1,2,1\n2,3,1\n", "column 3 (dy) has numbers, but is left out"),
        ("1 2\n2 3\n.. ...\n9 9\n", "line 3 stands for rows"),
        ("1,900 mV\n2,1.3 V\n", "y is converted from V, mV to V"),
        ("1/3,2\n2/3,3\n", "x has fractions"),
        ("1;1.050\n2;1.150\n", "y is taken to have a decimal point"),
        ("int a[4] = {1, 2, 3};", "declared with 4 elements"),
        ("int a[] = {1, 2, 3}; int b[] = {1, 2};", "the array `b` is left out"),
        ("{{ADC(1), 2}, {ADC(2), 3}}", "`ADC(...)` is read as"),
    ] {
        let notes =
            sheet(text, None).unwrap_or_else(|error| panic!("{text}: {error}")).account.notes;
        assert!(
            notes.len() <= 2 && notes.iter().any(|found| found.contains(note)),
            "{text}: {notes:?}"
        );
    }
}

#[test]
fn what_is_doubtful_is_refused_with_its_line() {
    let mut wrong = Vec::new();
    for (text, cause) in [
        ("", "no two columns"),
        ("x,y\n", "no two columns"),
        ("1\n2\n", "no two columns"),
        ("a,b,c\n1,2,3\n", "1 (a), 2 (b), 3 (c)"),
        ("x,y\n\n1,about 2\n2,3\n3,4\n", "line 3: `about 2` is not"),
        ("x,y\n2.4O,0.38O99\n3,4\n4,5\n", "line 2: `2.4O` is not"),
        ("1,2\n2,3\n3;4\n4,5\n", "line 3: `3;4` is not"),
        ("1,2\n#####,3\n3,4\n", "line 2: `#####` is not"),
        ("1\t1,250\n2\t950\n", "line 1: the comma in `1,250` could"),
        ("0;950\n10;1.050\n20;1.150\n", "line 2: the point in `1.050` could"),
        ("0 950\n10 1 150\n20 1 250\n", "line 2: a space in"),
        ("x,y\n0,5,1,5\n1,5,2,5\n", "line 2 has more numbers"),
        ("x,y\n1,1,5\n2,2,5\n", "line 2 has more numbers"),
        ("1,800\n2,900\n3,1,000\n", "line 3 has more numbers"),
        ("x,y,note\n1,2,\n2,3,\"six\n3,4,\n4,5,\n", "line 3: a quotation mark"),
        ("1,2,a\n2,3,\"\n3,4,\"\n4,5,b\n", "line 2: a quotation mark"),
        ("1,2\n# pipe,\"A\n3,4\n", "line 2: a quotation mark"),
        ("month,y\n2024/01,5\n2024/02,6\n", "line 2: `2024/01` is a date"),
        ("1,20 °C\n2,30 °C\n3,100 °F\n", "line 3: `100 °F` may not be in the unit"),
        ("1,900 mV\n2,950 mV\n3,1.3\n", "line 3: `1.3` may not be in the unit"),
        ("int t[] = {1,\n#if A\n2,\n#endif\n3};", "line 2: what the array `t` holds"),
        ("float t[] = {1, 2, 3,\n1/3};", "line 2: `1 ÷ 3` is not"),
        ("T 0 5\n0 1 2\n10 3\n20 5 6\n", "line 3 has 1 values"),
        ("df,0.1,0.05,0.01\n1,3.08,6.31,31.8\n2,1.89,2.92,6.96\n", "more than two"),
    ] {
        let outcome = read(text);
        if !outcome.as_ref().is_err_and(|error| error.to_string().contains(cause)) {
            wrong.push(format!("{text:?}: {outcome:?}"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn a_workbook_is_read_from_the_sheet_that_has_the_table() {
    let file = include_bytes!("../../../tests/data/probe.xlsx");
    let first = Sheet::read(file, &Choice::default(), Purpose::Fit).unwrap();
    assert_eq!(points(&first), Ok(vec![[0.0, 950.0], [0.3, 1.05], [20.0, 1e-7]]));
    assert!(first.origin().starts_with("lines 4 to 6: on the sheet `Probe`, x is in column 2 (T)"));
    assert_eq!(first.account.unread, ["the sheet `Spare`"]);
    let choice = |name: &str| Choice { sheet: Some(name.into()), ..Choice::default() };
    let spare = Sheet::read(file, &choice("spare"), Purpose::Fit).unwrap();
    assert_eq!(points(&spare), Ok(vec![[1.0, 2.0], [3.0, 4.0]]));
    assert!(Sheet::read(file, &choice("4"), Purpose::Fit).is_err());
    assert!(Sheet::read(&file[..500], &Choice::default(), Purpose::Fit).is_err());
}
