//! Every threshold and cost of the search that was tuned, and not derived.
//!
//! They were set on the round trip and on the cases in the tests. None serves one case alone. The
//! costs of naming a function or a number stand beside those names, in `library` and `simple`.

// The search for a polynomial: what is enough, and how much work is done.

/// The evidence, in bits after all costs, that a match must have; and the more that it must have
/// with a fitted scale, since smooth functions resemble each other more than chance would have it.
pub const ENOUGH: f64 = 7.0;
pub const ENOUGH_WITH_FITTED_SCALE: f64 = 16.0;
/// Of leads with a repair, and as many without.
pub const MOST_STUDIES: usize = 7;
/// The limit on the sum of the squares of the lengths of the sets that are studied.
pub const MOST_WORK: usize = 1200;
/// The sets that are reported from the lists of one text, and the rational kernels of one function.
pub const MOST_TABLES: usize = 5;
/// A lead with this much evidence crowds out all others, even if it comes to nothing.
pub const OVERWHELMING: f64 = 30.0;
/// The guesses that are laid against their functions, and those that are also tried with a slip.
pub const MOST_SURVEYED: usize = 400;
pub const MOST_REPAIRED: usize = 100;
/// The most places at which a table is tried, in all the lists of a text together.
pub const MOST_ANCHORS: usize = 140;
/// The layouts that are kept, the cheapest first.
pub const MOST_LAYOUTS: usize = 2000;
/// A coefficient below this part of its neighbours may be a zero that a solver left unrounded.
pub const NOISE: f64 = 1e-3;
/// Recipes that trail by more bits than this are not followed up.
pub const BEHIND: f64 = 14.0;
/// Guesses that agree less than this, in bits after all costs, are dropped.
pub const LEAST_AGREEMENT: f64 = -7.0;
/// A constant that dwarfs the function by more than this, such as a rounder, is no part of it.
pub const LARGEST_SHIFT: f64 = 1e5;
/// A method is named only if it leads all others by this many bits.
pub const CLEAR_LEAD: f64 = 1.3;
/// A refit is the set's own if the slack is below this part of its error.
pub const MATCHING_SLACK: f64 = 0.45;
/// The part of its evidence by which one agreement may be weighed differently in two forms.
pub const EVIDENCE_NOISE: f64 = 0.08;
/// Explanations within this many bits of each other are both worth telling.
pub const CLOSE: f64 = 3.0;
/// The bits that an offset may lose to a wrong constant term, and still be preferred.
pub const BENEFIT_OF_DOUBT: f64 = 15.0;

// The costs of its choices, in bits.

/// Of there being a slip at all.
pub const SLIP_COST: f64 = 6.0;
/// The cost of a wrong coefficient that no one slip explains.
pub const UNEXPLAINED_COST: f64 = 8.0;
/// The cost of an interval's having no name, beyond that of its digits.
pub const UNNAMED_COST: f64 = 5.0;
/// Of an interval on which the function is usually approximated.
pub const CUSTOMARY_COST: f64 = 2.0;
/// Of a binary or decimal point that the text does not show, and of a constant added to the function.
pub const POINT_COST: f64 = 2.0;
pub const SHIFT_COST: f64 = 6.0;
/// Of a scale that is negative.
pub const MINUS_COST: f64 = 2.5;
/// Of taking every second, third or fourth number of a list.
pub const STRIDE_COST: f64 = 3.0;
/// The standard deviation of rounding in units, with its cost: done well, and done carelessly.
pub const ROUNDINGS: [(f64, f64); 2] = [(0.36, 0.0), (2.0, 2.5)];
/// Of a refit that is not quite the set, and of digits that a copy added.
pub const SLACK_COST: f64 = 3.0;
pub const PADDING_COST: f64 = 6.0;
/// Of a function whose variable is centred on its interval.
pub const CENTRED_COST: f64 = 4.0;

// Accusing a number of a polynomial. Each pair is the least evidence that putting it right must
// gain, in bits, and the least factor by which the error must fall.

/// Where no one slip explains the number; and the more that it needs if no method then fits.
pub const UNEXPLAINED_SLIP: [f64; 2] = [15.0, 30.0];
pub const UNEXPLAINED_WITHOUT_METHOD: f64 = 1000.0;
pub const SECOND_SLIP: [f64; 2] = [8.0, 30.0];
pub const SLIP_IN_SERIES: f64 = 5.0;
/// Either will do, where a method gives back the mended set.
pub const SLIP_IN_FIT: [[f64; 2]; 2] = [[2.0, 3.0], [12.0, 1.3]];
pub const SLIP_WITHOUT_METHOD: [f64; 2] = [4.0, 10.0];
/// A number within so many last places of its ideal was rounded, and not mistyped.
pub const LEAST_SLIP: f64 = 8.0;
/// A run whose ratios all agree to this part is geometric, and no evidence of a function.
pub const GEOMETRIC: f64 = 0.1;

// Knowing a function by its values.

/// Of choosing a window of the argument.
pub const WINDOW_COST: f64 = 1.5;
/// The most that a value or a slope can be worth: if it is that of the unscaled function, and if not.
pub const MOST_FROM_PLAIN_LINE: f64 = 9.0;
pub const MOST_FROM_LINE: f64 = 24.0;
/// What the right value at zero is worth. Nearly everything has 0 or 1 there.
pub const VALUE_AT_ZERO: f64 = 2.0;
/// The evidence that must come from the terms after the slope.
pub const LEAST_BEND: f64 = 4.0;
/// A window tells nothing if the last terms of the function's series are within so many bits of the largest.
pub const UNRESOLVED: f64 = 1.5;
/// Evidence beyond this counts only in part.
pub const AMPLE: f64 = 45.0;
pub const WORTH_OF_EXCESS: f64 = 0.25;
/// A law of growth that holds over many octaves counts as so many separate agreements.
pub const LAW_POINTS: f64 = 5.0;
/// The square of the part of the bend that a function may leave unexplained, and still be a lead.
pub const MOST_BEND_LEFT: f64 = 0.03;
/// The costliest scales of the argument that a survey tries by name, and that a brief one does.
pub const SURVEYED_SCALES: f64 = 6.5;
pub const BRIEF_SCALES: f64 = 3.6;
/// What a survey expects the name of a scale to cost.
pub const UNNAMED_SCALE: f64 = 8.0;
/// A scale that costs more than this is unusual, and a match needs so many more bits for each such.
pub const USUAL_SCALE: f64 = 9.5;
pub const MORE_FOR_UNUSUAL_SCALE: f64 = 6.0;
/// What is taken off the cost of a function that the code's name contains, and of an integer's scale.
pub const NAME_CREDIT: f64 = 4.0;
pub const INTEGER_SCALE_CREDIT: f64 = 5.0;
/// Of a scale with a constant that has no business with the function, and of a code's step that is not binary.
pub const FOREIGN_COST: f64 = 6.0;
pub const UNBINARY_COST: f64 = 1.5;
pub const MOST_LEADS: usize = 10;
/// Once a match of no more than a plain cost has this score, scales without names are not tried.
pub const SETTLED: f64 = 20.0;
pub const PLAIN: f64 = 14.0;
/// The evidence that a kernel needs if the function around it is not recognised.
pub const ENOUGH_FOR_PART: f64 = 12.0;
/// A kernel's slip stands only if the whole function's error is within so many bits of the kernel's.
pub const SLIP_SHOWS: i64 = 4;
/// The functions of one text that are run, and the polynomials in them that are studied.
pub const MOST_FUNCTIONS: usize = 60;
pub const MOST_KERNELS: usize = 10;
/// The steps of all the functions that are run; and those of one that is tried only at common scales.
pub const MOST_STEPS_RUN: usize = 40_000;
pub const LONG_PROGRAM: usize = 1000;

// The range in which a function holds.

/// The error may grow to so many times what it is on the window where the function was recognised.
pub const MOST_GROWTH: f64 = 16.0;
/// An error of so many last places is only rounding.
pub const ROUNDING: f64 = 3.0;
pub const WORST_RELATIVE: f64 = 0.125;
/// The range has at least this part of that window.
pub const LEAST_REACH: f64 = 0.35;
/// The factor by which the error may rise for the sake of an end with a name.
pub const END_SLACK: f64 = 1.5;
/// The part of itself by which the place where the error takes off may miss the end.
pub const END_DEVIATION: f64 = 0.015;
/// Of an end that has a constant such as π in it, beyond the cost of its name.
pub const END_CONSTANT_COST: f64 = 3.0;
/// An absolute error is followed out to so many times the window.
pub const FURTHEST: f64 = 1e5;

// Rational functions.

/// The parts of the range on which one number is refitted. A slip makes the range seem too wide.
pub const SLIP_WINDOWS: [f64; 4] = [1.0, 0.65, 0.42, 0.27];
/// The factor by which the error must then fall, if one slip explains the number and if none does.
pub const GAIN_FROM_SLIP: f64 = 50.0;
pub const GAIN_UNEXPLAINED: f64 = 1e4;
/// The error of a minimax fit has no inner peak below this part of the highest.
pub const LEVEL_PEAKS: f64 = 0.85;
/// The part of the function's size below which a Padé fraction's error makes it useful.
pub const SERIES_SERVES: f64 = 1e-3;
/// Of choosing how a bare list makes a rational function.
pub const RATIONAL_READING_COST: f64 = 10.0;
pub const MOST_RATIONAL_TERMS: usize = 24;
pub const MOST_PAIRS: usize = 12;

// Tables of values.

pub const SHORTEST_TABLE: usize = 8;
pub const MOST_TABLES_TRIED: usize = 10;
pub const ENOUGH_FOR_TABLE: f64 = 4.0;
/// The part of the entries that must be within a last place.
pub const SOUND_ENTRIES: f64 = 0.88;
/// An entry is wrong if it is so many last places out. A table may have only a few such.
pub const WRONG_ENTRY: f64 = 2.5;
pub const MOST_WRONG_ENTRIES: usize = 6;
/// Of entries that are not rounded to the nearest, and of a first entry that is not for x = 0.
pub const TRUNCATION_COST: f64 = 4.0;
pub const OFFSET_COST: f64 = 2.0;
/// The largest error of a list that is read as a rational function, as a part of the function's
/// size: if nothing else speaks for it, and if its method is known or the user gave its range.
pub const LIST_FOLLOWS: [f64; 2] = [0.02, 0.5];
