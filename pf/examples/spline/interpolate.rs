//! A cubic Hermite spline through two columns.

use pf::Column;

/// The value at `time` of a smooth curve through the points `(t[i], x[i])`. `t` must strictly ascend.
///
/// It takes O(log n) and allocates nothing. It gives `None` outside the range of `t`, or with fewer
/// than two points. It panics if the lengths differ.
pub fn interpolate(t: &impl Column<f64>, x: &impl Column<f64>, time: f64) -> Option<f64> {
    assert_eq!(t.len(), x.len(), "each time needs one value");
    let left: usize = segment(t, time)?;
    let width: f64 = t.at(left + 1) - t.at(left);
    let rise: f64 = x.at(left + 1) - x.at(left);
    let (start, end): (f64, f64) = (width * slope(t, x, left), width * slope(t, x, left + 1));
    let s: f64 = (time - t.at(left)) / width;
    Some(x.at(left) + s * (start + s * (3.0 * rise - 2.0 * start - end + s * (start + end - 2.0 * rise))))
}

/// The first of the two points that `time` lies between.
fn segment(t: &impl Column<f64>, time: f64) -> Option<usize> {
    if t.len() < 2 || !(*t.at(0)..=*t.at(t.len() - 1)).contains(&time) {
        return None;
    }
    let (mut first, mut count): (usize, usize) = (0, t.len() - 1);
    while count > 1 {
        let half: usize = count / 2;
        first = std::hint::select_unpredictable(*t.at(first + half) <= time, first + half, first);
        count -= half;
    }
    Some(first)
}

/// The slope between a point's neighbours. At an end, the point stands in for the missing one.
fn slope(t: &impl Column<f64>, x: &impl Column<f64>, point: usize) -> f64 {
    let (before, after): (usize, usize) = (point.saturating_sub(1), (point + 1).min(t.len() - 1));
    (x.at(after) - x.at(before)) / (t.at(after) - t.at(before))
}
