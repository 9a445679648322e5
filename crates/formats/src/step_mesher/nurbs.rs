//! Rational B-spline curves and surfaces (Piegl and Tiller, The NURBS Book, chapters 2 to 4).

use glam::{DVec2, DVec3, DVec4};

use crate::step::{Entity, Value};

/// One more than the highest degree that is handled, which is the kernel's too. Wings have been seen with 22.
const ORDER: usize = 26;

#[derive(Clone)]
pub struct Knots {
    pub degree: usize,
    pub values: Vec<f64>,
}

pub struct NurbsCurve {
    pub knots: Knots,
    /// Each multiplied by its weight, which is the fourth number.
    pub poles: Vec<DVec4>,
}

pub struct NurbsSurface {
    pub knots: [Knots; 2],
    /// Row by row, each row along v.
    pub poles: Vec<DVec4>,
}

impl Knots {
    /// Without a list of knots, the spline is quasi-uniform.
    fn new(degree: Value, poles: usize, listed: Option<[Value; 2]>) -> Option<Self> {
        let degree = Some(degree.number()? as usize)
            .filter(|degree| (1..ORDER.min(poles)).contains(degree))?;
        let count = poles + degree + 1;
        let values: Vec<f64> = match listed {
            Some([multiplicities, knots]) => {
                (multiplicities.numbers()?.into_iter().zip(knots.numbers()?))
                    .flat_map(|(times, knot)| std::iter::repeat_n(knot, times as usize))
                    .take(count + 1)
                    .collect()
            }
            None => (0..count)
                .map(|at| at.clamp(degree, poles) as f64)
                .collect(),
        };
        (values.len() == count && values.is_sorted() && values[degree] < values[poles])
            .then_some(Self { degree, values })
    }

    pub fn poles(&self) -> usize {
        self.values.len() - self.degree - 1
    }

    pub fn range(&self) -> [f64; 2] {
        [self.values[self.degree], self.values[self.poles()]]
    }

    /// Parameters from end to end, so close that the spline does nothing surprising between them.
    pub fn stations(&self) -> Vec<f64> {
        let steps = self.degree.min(3);
        let spans = self.values[self.degree..=self.poles()]
            .windows(2)
            .filter(|span| span[0] < span[1]);
        let divided = spans.flat_map(|span| {
            (0..steps).map(move |step| span[0] + (span[1] - span[0]) * step as f64 / steps as f64)
        });
        divided.chain([self.range()[1]]).collect()
    }

    /// Enough parameters in each span between two others to settle even a rational spline there.
    pub fn telling(&self, [low, high]: [f64; 2]) -> Vec<f64> {
        let inner = self
            .values
            .iter()
            .copied()
            .filter(|knot| (low..high).contains(knot));
        let mut ends: Vec<f64> = [low].into_iter().chain(inner).chain([high]).collect();
        ends.dedup();
        ends.array_windows()
            .flat_map(|&span| evenly(span, 2 * self.degree + 1))
            .collect()
    }

    /// The last knot at or before `t` that begins a span.
    pub fn span(&self, t: f64) -> usize {
        let (inner, high) = (&self.values[self.degree + 1..self.poles()], self.range()[1]);
        self.degree + inner.partition_point(|&knot| knot <= t && knot < high)
    }

    /// The first pole that counts at `t`, and from it on the basis functions and their derivatives.
    fn basis(&self, t: f64) -> (usize, [f64; ORDER], [f64; ORDER]) {
        let (degree, knots, [low, high]) = (self.degree, &self.values, self.range());
        let t = t.clamp(low, high);
        let span = self.span(t);
        let (mut values, mut slopes) = ([0.0; ORDER], [0.0; ORDER]);
        values[0] = 1.0;
        for level in 1..=degree {
            let (mut carried, mut before) = (0.0, 0.0);
            for at in 0..level {
                let (left, right) = (knots[span + at + 1 - level], knots[span + at + 1]);
                let share = values[at] / (right - left);
                values[at] = carried + (right - t) * share;
                slopes[at] = level as f64 * (before - share);
                (carried, before) = ((t - left) * share, share);
            }
            (values[level], slopes[level]) = (carried, level as f64 * before);
        }
        (span - degree, values, slopes)
    }
}

/// So many parameters, from end to end.
pub fn evenly([low, high]: [f64; 2], count: usize) -> impl Iterator<Item = f64> {
    (0..count).map(move |step| low + (high - low) * step as f64 / (count - 1) as f64)
}

/// The arguments of a simple entity after its name, or those of a complex one's parts in the same order.
fn arguments<'a>(entity: Entity<'a>, kind: &str) -> Option<(Vec<Value<'a>>, Option<Value<'a>>)> {
    let (with_knots, uniform) = (
        format!("B_SPLINE_{kind}_WITH_KNOTS"),
        format!("QUASI_UNIFORM_{kind}"),
    );
    if entity.kind() == with_knots || entity.kind() == uniform {
        return Some((entity.fields().items().skip(1).collect(), None));
    }
    let (common, own) = (
        entity.part(&format!("B_SPLINE_{kind}"))?,
        entity.part(&with_knots).or_else(|| entity.part(&uniform))?,
    );
    let weights = entity.part(&format!("RATIONAL_B_SPLINE_{kind}"));
    Some((
        common.items().chain(own.items()).collect(),
        weights.map(|part| part.item(0)),
    ))
}

fn weighted(points: Value, weights: Option<Value>, millimetres: f64) -> Option<Vec<DVec4>> {
    let weights = match weights {
        Some(listed) => listed.numbers()?,
        None => vec![1.0; points.items().count()],
    };
    let pole = |(point, weight): (Value, f64)| {
        (weight > 0.0)
            .then_some((point.entity()?.coordinates()? * millimetres).extend(1.0) * weight)
    };
    points.items().zip(weights).map(pole).collect()
}

/// The derivative of a point in space, from that of its weighted form.
fn slope(point: DVec3, weight: f64, weighted: DVec4) -> DVec3 {
    (weighted.truncate() - point * weighted.w) / weight
}

impl NurbsCurve {
    /// The degree, the knots and the weighted poles.
    pub fn definition(&self) -> (usize, &[f64], &[DVec4]) {
        (self.knots.degree, &self.knots.values, &self.poles)
    }

    pub fn new(entity: Entity, millimetres: f64) -> Option<Self> {
        let (fields, weights) = arguments(entity, "CURVE")?;
        let poles = weighted(*fields.get(1)?, weights, millimetres)?;
        let listed = fields.get(5..7).map(|pair| [pair[0], pair[1]]);
        Some(Self {
            knots: Knots::new(fields[0], poles.len(), listed)?,
            poles,
        })
    }

    pub fn polyline(entity: Entity, millimetres: f64) -> Option<Self> {
        let poles = weighted(entity.field(1), None, millimetres).filter(|poles| poles.len() > 1)?;
        let values = (0..poles.len() + 2)
            .map(|at| at.clamp(1, poles.len()) as f64)
            .collect();
        Some(Self {
            knots: Knots { degree: 1, values },
            poles,
        })
    }

    /// The point, and its derivative.
    pub fn at(&self, t: f64) -> [DVec3; 2] {
        let (first, values, slopes) = self.knots.basis(t);
        let (mut sum, mut along) = (DVec4::ZERO, DVec4::ZERO);
        for (at, &pole) in self.poles[first..=first + self.knots.degree]
            .iter()
            .enumerate()
        {
            sum += pole * values[at];
            along += pole * slopes[at];
        }
        let point = sum.truncate() / sum.w;
        [point, slope(point, sum.w, along)]
    }
}

impl NurbsSurface {
    /// The curve that runs along one parameter, with the other at `level`.
    pub fn line(&self, along: usize, level: f64) -> NurbsCurve {
        let (own, across) = (&self.knots[along], &self.knots[1 - along]);
        let ((first, values, _), strides) = (across.basis(level), [self.knots[1].poles(), 1]);
        let pole = |at: usize| {
            let share = |step: usize| {
                self.poles[at * strides[along] + (first + step) * strides[1 - along]] * values[step]
            };
            (0..=across.degree).map(share).sum()
        };
        NurbsCurve {
            knots: own.clone(),
            poles: (0..own.poles()).map(pole).collect(),
        }
    }

    pub fn new(entity: Entity, millimetres: f64) -> Option<Self> {
        let (fields, weights) = arguments(entity, "SURFACE")?;
        let mut weights = weights.map(Value::items);
        let row = |points: Value| match &mut weights {
            Some(rows) => weighted(points, Some(rows.next()?), millimetres),
            None => weighted(points, None, millimetres),
        };
        let rows: Vec<Vec<DVec4>> = fields.get(2)?.items().map(row).collect::<Option<_>>()?;
        let counts = [rows.len(), rows.first()?.len()];
        rows.iter()
            .all(|row| row.len() == counts[1])
            .then_some(())?;
        let listed = |axis: usize| fields.get(7..11).map(|four| [four[axis], four[2 + axis]]);
        let [u, v] = [0, 1].map(|axis| Knots::new(fields[axis], counts[axis], listed(axis)));
        Some(Self {
            knots: [u?, v?],
            poles: rows.concat(),
        })
    }

    /// The point, and its derivatives by u and by v.
    pub fn at(&self, uv: DVec2) -> [DVec3; 3] {
        let [u, v] = &self.knots;
        let ((row, u_values, u_slopes), (column, v_values, v_slopes)) =
            (u.basis(uv.x), v.basis(uv.y));
        let [mut sum, mut by_u, mut by_v] = [DVec4::ZERO; 3];
        for step in 0..=u.degree {
            let start = (row + step) * v.poles() + column;
            let (mut in_row, mut along_row) = (DVec4::ZERO, DVec4::ZERO);
            for (at, &pole) in self.poles[start..=start + v.degree].iter().enumerate() {
                in_row += pole * v_values[at];
                along_row += pole * v_slopes[at];
            }
            sum += in_row * u_values[step];
            by_u += in_row * u_slopes[step];
            by_v += along_row * u_values[step];
        }
        let point = sum.truncate() / sum.w;
        [point, slope(point, sum.w, by_u), slope(point, sum.w, by_v)]
    }
}
