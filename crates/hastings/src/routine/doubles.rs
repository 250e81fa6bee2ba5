//! Running a routine on doubles, whatever its own types are.

use super::{Machine, Routine};

impl Routine {
    /// How many arguments it takes.
    pub fn argument_count(&self) -> usize {
        self.program.arity()
    }

    /// How many results it gives: two for a sine with its cosine, and otherwise one.
    pub fn result_count(&self) -> usize {
        self.program.results().len()
    }

    /// The first result, at the argument nearest to `x`. See [`eval_slices`](Self::eval_slices).
    pub fn eval_f64(&self, x: f64) -> f64 {
        let mut result = [0.0];
        self.eval_slice(&[x], &mut result);
        result[0]
    }

    /// The same for each of `arguments`, and far quicker than one call for each.
    pub fn eval_slice(&self, arguments: &[f64], results: &mut [f64]) {
        self.eval_slices(&[arguments], &mut [results]);
    }

    /// Runs the routine, bit for bit, with a slice for each of its arguments, and fills a slice for
    /// each of the results that are wanted.
    ///
    /// Doubles stand for real values, not for the codes of an integer type. Each argument is rounded
    /// to the routine's type, or taken to the nearer end of an integer type. An error exit gives NaN,
    /// and so does a NaN where the type has none.
    ///
    /// # Panics
    /// If the slices differ in length, or are too many or too few for the routine.
    pub fn eval_slices(&self, arguments: &[&[f64]], results: &mut [&mut [f64]]) {
        const LANES: usize = Machine::LANES;
        assert_eq!(arguments.len(), self.argument_count(), "give a slice for each argument");
        assert!(results.len() <= self.result_count(), "there are more slices than results");
        let count = arguments[0].len();
        let lengths = arguments.iter().map(|x| x.len()).chain(results.iter().map(|y| y.len()));
        assert!(lengths.into_iter().all(|length| length == count), "the slices differ in length");

        let (argument, result) = (self.argument_port(), self.result_port());
        let mut machine = self.program.machine();
        let (mut given, mut bits) = ([[0; LANES]; 2], [0; LANES]);
        for start in (0..count).step_by(LANES) {
            let (block, lanes) = (start..count.min(start + LANES), LANES.min(count - start));
            let mut has_no_value = [false; LANES];
            for (xs, given) in arguments.iter().zip(&mut given) {
                for (lane, &x) in xs[block.clone()].iter().enumerate() {
                    given[lane] = argument.nearest(x);
                    has_no_value[lane] |= x.is_nan() && !argument.ty.is_float();
                }
            }
            match arguments.len() {
                1 => machine.run(&given[0][..lanes]),
                _ => machine.run_pairs(&given[0][..lanes], &given[1][..lanes]),
            }
            for &(exit, _) in self.program.exits() {
                machine.read(exit, &mut bits[..lanes]);
                (0..lanes).for_each(|lane| has_no_value[lane] |= bits[lane] != 0);
            }
            for (ys, &output) in results.iter_mut().zip(self.program.results()) {
                machine.read(output, &mut bits[..lanes]);
                for (lane, y) in ys[block.clone()].iter_mut().enumerate() {
                    *y = if has_no_value[lane] { f64::NAN } else { result.to_f64(bits[lane]) };
                }
            }
        }
    }
}
