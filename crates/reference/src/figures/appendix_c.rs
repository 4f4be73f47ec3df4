//! Figure 6: the density from four cumulants against the true one, and their difference.

use super::curves::Charts;
use momex_paper::monte_carlo::INTERPRETATIONS;
use momex_report::plot::{Chart, Mark, sampled};

pub(super) fn charts() -> Charts {
    let (mut densities, mut differences) = (Vec::new(), Vec::new());
    for interpretation in INTERPRETATIONS {
        let (exact, approximate) = (
            interpretation.true_density()?,
            interpretation.approximate_density(),
        );
        let (title, range) = (
            format!("Interpretation {}", interpretation.number),
            [0.1, 1.7],
        );
        let label = if approximate.kurtosis_limited {
            "Appendix C, kurtosis limited to 3"
        } else {
            "Appendix C"
        };
        differences.push(
            Chart::new(
                format!("{title}: the difference"),
                ("y", range),
                ("difference of densities", [-0.12, 0.12]),
            )
            .with(
                "Appendix C less the true density",
                Mark::Line,
                1,
                sampled(range, |y| approximate.density(y) - exact.at(y)),
            ),
        );
        densities.push(
            Chart::new(title, ("y", range), ("probability density", [-0.15, 3.2]))
                .with("true", Mark::Line, 0, sampled(range, |y| exact.at(y)))
                .with(
                    label,
                    Mark::Dashed,
                    1,
                    sampled(range, |y| approximate.density(y)),
                ),
        );
    }
    densities.append(&mut differences);
    Ok(densities)
}
