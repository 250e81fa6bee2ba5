//! Taylor models of a formula.

use super::Expr;
use super::graph::{Node, Operator};
use crate::real::{Ball, Exact, Model, Sides, Span, Symbolic, Tracked};

/// The model of one node, from that of the variable and those of earlier nodes.
pub(super) fn step(
    node: &Node,
    models: &[Option<Model>],
    x: &Model,
    sides: Sides,
) -> Option<Model> {
    let bits = x.terms[0].ball.bits();
    let tracked = |value| Model::constant(Tracked::new(value, bits), x.len());
    let plain = |value: Ball| Model::constant(value.into(), x.len());
    match *node {
        Node::X => Some(x.clone()),
        Node::Pi if x.terms[0].is_tracked() => Some(tracked(Symbolic::times_pi(Exact::ONE))),
        Node::Pi => Some(plain(Ball::pi(bits))),
        Node::Number(ref value) if x.terms[0].is_tracked() => Some(tracked(value.clone().into())),
        Node::Number(ref value) => Some(plain(Ball::from_exact(value, bits))),
        Node::Neg(a) => Some(models[a].as_ref()?.neg()),
        Node::Binary(operator, a, b) => {
            let (a, b) = (models[a].as_ref()?, models[b].as_ref()?);
            match operator {
                Operator::Add => a.add(b),
                Operator::Sub => a.sub(b),
                Operator::Mul => a.mul(b),
                Operator::Div => a.div(b),
                Operator::Pow => a.pow(b),
                Operator::Max => a.max(b, sides),
            }
        }
        Node::Powi(a, power) => models[a].as_ref()?.powi(power),
        Node::Call(function, a) => models[a].as_ref()?.apply(function, sides),
        Node::Choice(choice) => {
            let gap = models[choice.gap].as_ref().filter(|gap| gap.pole == 0)?;
            models[choice.branch_on(&gap.tight_range(sides))?].clone()
        }
        Node::Defined(ref defined, a) => defined.of_model(models[a].as_ref()?, sides),
    }
}

impl Expr {
    pub(super) fn models(&self, x: &Model, sides: Sides) -> Vec<Option<Model>> {
        self.fold(|node, models| step(node, models, x, sides))
    }

    /// A model of the formula, given one of its variable. Each zero that is cancelled shortens it.
    pub(crate) fn model(&self, x: &Model, sides: Sides) -> Option<Model> {
        let mut models = self.models(x, sides);
        let is_steep = self.has_steep_part(&models);
        let plain = models.pop()?;
        if is_steep { self.steep_model(x, sides, plain) } else { plain }
            .filter(|model| model.pole == 0)
    }

    /// Like [`Self::model`], but a part that plain intervals enclose better is taken as a constant
    /// with that uncertainty. This crosses kinks, and stretches where a steep term has died away.
    pub(crate) fn rough_model(&self, x: &Model, range: &Span) -> Option<Model> {
        let spans = self.spans(range, x.terms[0].ball.bits());
        let model = self.reduce(|node, models: &[Option<Model>]| {
            // The range may end on a join that the model, which is rounded outward, seems to cross.
            let branch = match node {
                Node::Choice(choice) => {
                    spans[choice.gap].as_ref().ok().and_then(|gap| choice.branch_on(gap))
                }
                _ => None,
            };
            let smooth = branch.map_or_else(
                || step(node, models, x, Sides::Both),
                |branch| models[branch].clone(),
            );
            let flat = spans[models.len()].as_ref().ok().map(Span::to_ball).filter(Ball::is_finite);
            match (smooth, flat) {
                (Some(smooth), Some(flat)) if smooth.tail + smooth.rounding() <= flat.rad() => {
                    Some(smooth)
                }
                (_, Some(flat)) => Some(Model::constant(flat.into(), x.len())),
                (smooth, None) => smooth,
            }
        });
        model.filter(|model| model.pole == 0)
    }

    /// The first `count` Taylor coefficients about a point, if the formula is analytic there.
    pub(crate) fn taylor(&self, about: &Tracked, count: usize) -> Option<Vec<Ball>> {
        // No coefficient depends on the radius, which need only be small enough for a model.
        let bits = about.ball.bits();
        let shift = -4096;
        let radius = Tracked::from(Ball::from(1).with_bits(bits).scaled(shift));
        [2, 10, 40].into_iter().find_map(|spare| {
            let model = self
                .model(&Model::line(about.clone(), radius.clone(), count + spare), Sides::Both)?;
            Some(
                model
                    .terms
                    .get(..count)?
                    .iter()
                    .zip(0..)
                    .map(|(term, k)| term.ball.scaled(-shift * k))
                    .collect(),
            )
        })
    }

    /// The limit at a point, from the sides on which the formula is defined. On a join, it is the
    /// limit of the branch that the point itself takes.
    pub(crate) fn limit_at(&self, point: &Tracked) -> Ball {
        let branch = self.settled_by(|gap| gap.sign_at(&point.exact()?, point.ball.bits()));
        branch.limit_beside(point, &[1, -1])
    }

    /// The limit at a point, from those of these sides on which the formula is defined.
    pub(crate) fn limit_beside(&self, point: &Tracked, sides: &[i64]) -> Ball {
        if let Some(mut series) = self.taylor(point, 1) {
            return series.remove(0);
        }
        let bits = point.ball.bits();
        let step = |side: &i64| Ball::from(*side).with_bits(bits).scaled(-64 * i64::from(bits));
        let ranges = sides.iter().filter_map(|side| self.enclose_beside(point, &step(side)).ok());
        let hull = ranges.reduce(|a, b| a.hull(&b));
        hull.map_or(Ball::UNKNOWN, |span| span.to_ball())
    }
}
