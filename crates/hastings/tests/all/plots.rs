use hastings::approximation::Problem;
use hastings::catalog;
use hastings::fit::{Center, Request, Shape};
use hastings::measure::{self, Effort, Options};
use hastings::report::{Comparison, plot};

/// The least and greatest height of the first curve, from 0 at the top of its box.
fn heights(svg: &str) -> [f64; 2] {
    let path = svg.split(" d=\"M").nth(1).unwrap().split('h').next().unwrap();
    let heights = path.split('L').map(|place| place.split_once(' ').unwrap().1.parse().unwrap());
    heights.fold([f64::MAX, f64::MIN], |[least, most], height: f64| {
        [least.min(height), most.max(height)]
    })
}

#[test]
fn a_minimax_curve_touches_both_rules_at_any_scale() {
    for (function, interval, degree) in
        [("sin(x)", "0:pi/2", 5), ("exp(x)", "1:1+1e-30", 2), ("1e-400*exp(x)", "0:1", 3)]
    {
        let request =
            Request::new(Problem::parse(function, interval).unwrap(), Shape::Degree(degree));
        let svg = plot(&request.center(Center::Middle).run().unwrap()).unwrap();
        let [top, bottom] = heights(&svg);
        assert!(
            (top - 15.7).abs() < 0.5 && (bottom - 224.3).abs() < 0.5,
            "{function}: {top}, {bottom}"
        );
        assert!(svg.contains("(proved)") && !svg.contains("NaN"), "{svg}");
    }
}

#[test]
fn a_name_stays_text() {
    let routine = catalog::load("balgol-published").unwrap().with_name("<script>\"'&\u{1}</svg>");
    let options = Options::from(Effort::Quick);
    let found = measure::measure(&routine, &options, &|_, _| {}).unwrap();
    let mut comparison = Comparison::default();
    comparison.add(&routine, &options, &found, &routine.cost()).unwrap();
    let (html, svg) = (comparison.to_html(), comparison.to_svg());
    assert_eq!([html.matches("<script>").count(), svg.matches("<script>").count()], [1, 0]);
    for text in [&html, &svg] {
        assert!(
            text.contains("&lt;script&gt;&quot;&#39;&amp;\u{fffd}&lt;/svg&gt;")
                && !text.contains('\u{1}')
        );
    }
}

#[test]
fn a_curve_stays_within_the_error_that_is_marked_on_it() {
    let (routine, options) = (catalog::load("clevite-sin").unwrap(), Options::from(Effort::Quick));
    let found = measure::measure(&routine, &options, &|_, _| {}).unwrap();
    let mut comparison = Comparison::default();
    comparison.add(&routine, &options, &found, &routine.cost()).unwrap();
    // The rules leave 9% of their span clear on each side.
    let [top, bottom] = heights(&comparison.to_svg());
    assert!((top.min(240.0 - bottom) - 18.3).abs() < 0.11, "{top}, {bottom}");
    let rule = comparison.to_svg().split("data-value").nth(1).unwrap().to_owned();
    assert!(rule.contains("y=\"7.63%\""), "{rule}");
}
