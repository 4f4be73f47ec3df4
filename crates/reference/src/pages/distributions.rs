//! A page for each distribution, all with one skeleton.

struct Entry {
    /// With a symbol for each parameter.
    distribution: &'static str,
    title: &'static str,
    /// What the parameters mean, and where the distribution is met.
    notation: &'static str,
    /// The highest order on the page. Higher ones are too long to follow by hand.
    order: u32,
}

const fn entry(
    distribution: &'static str,
    title: &'static str,
    order: u32,
    notation: &'static str,
) -> Entry {
    Entry {
        distribution,
        title,
        notation,
        order,
    }
}

const ENTRIES: [Entry; 15] = [
    entry(
        "uniform(centre=c, half_width=h)",
        "The uniform distribution",
        8,
        "Every value within $`h`$ of the centre $`c`$ is equally likely. The paper's §4 uses it where only the limits of an input are known.",
    ),
    entry(
        "triangular(mode=c, minus=m, plus=p)",
        "The triangular distribution",
        8,
        "The density peaks at $`c`$, and falls in a straight line to zero at $`c - m`$ and at $`c + p`$. In the paper's §4, $`m`$ and $`p`$ are $`\\Delta x_-`$ and $`\\Delta x_+`$; the symmetric triangle has $`m = p`$. [The triangle's shape](triangle-shape.md) takes its standardised moments further.",
    ),
    entry(
        "normal(mean=mu, sd=sigma)",
        "The normal distribution",
        8,
        "The Gaussian, with location $`\\mu`$ and scale $`\\sigma`$. That these are its mean and sd is among the results.",
    ),
    entry(
        "trapezoidal(lower=c - h - m, top_lower=c - h, top_upper=c + h, upper=c + h + p)",
        "The trapezoidal distribution",
        2,
        "The density is flat within $`h`$ of $`c`$, and falls in a straight line to zero over a further $`m`$ below and $`p`$ above.",
    ),
    entry(
        "curvilinear_trapezoid(centre=c, half_width=h, inexactness=d)",
        "The curvilinear trapezoid",
        6,
        "A uniform distribution about $`c`$ whose half-width is itself uniform within $`d`$ of $`h`$. It describes limits that are not known exactly.",
    ),
    entry(
        "arcsine(centre=c, half_width=h)",
        "The arcsine distribution",
        8,
        "The value, at a random moment, of a sinusoid of amplitude $`h`$ about $`c`$.",
    ),
    entry(
        "student_t(dof=nu, location=c, scale=s)",
        "Student's t distribution",
        6,
        "It has $`\\nu`$ degrees of freedom, centre $`c`$ and scale $`s`$, and describes the mean of a few readings. Its tails fall as a power, so only its lower moments exist.",
    ),
    entry(
        "exponential(rate=lambda)",
        "The exponential distribution",
        6,
        "The wait for an event that comes at the constant rate $`\\lambda`$.",
    ),
    entry(
        "gamma(shape=k, scale=theta)",
        "The gamma distribution",
        6,
        "It has shape $`k`$ and scale $`\\theta`$. For whole $`k`$ it is the sum of that many exponentials.",
    ),
    entry(
        "chi_squared(dof=nu)",
        "The χ² distribution",
        6,
        "The sum of the squares of $`\\nu`$ standard normals. The parabola of the paper's §7 is the case $`\\nu = 1`$, scaled.",
    ),
    entry(
        "beta(alpha=a, beta=b)",
        "The beta distribution",
        4,
        "A fraction between 0 and 1, such as an efficiency, with the shapes $`a`$ and $`b`$.",
    ),
    entry(
        "laplace(location=c, scale=s)",
        "The Laplace distribution",
        8,
        "An exponential of scale $`s`$ on each side of $`c`$.",
    ),
    entry(
        "lognormal(log_mean=mu, log_sd=sigma)",
        "The log-normal distribution",
        4,
        "Its logarithm is normal, with mean $`\\mu`$ and sd $`\\sigma`$.",
    ),
    entry(
        "split_normal(mode=c, minus=m, plus=p)",
        "The split normal distribution",
        4,
        "Two half-Gaussians that meet at $`c`$ with no step, of width $`m`$ below and $`p`$ above.",
    ),
    entry(
        "piecewise(x: [-1, 0] => 1 + x, [0, h] => 1 - (x/h)^2)",
        "A piecewise polynomial density",
        3,
        "Any density made of polynomial pieces goes the same way as the triangle. This one rises in a straight line from −1 to 0, and falls as a parabola to $`h`$.",
    ),
];

/// The distributions of the moment tables.
pub(crate) fn tabulated() -> Vec<&'static str> {
    let mut all = Vec::from(ENTRIES.map(|entry| entry.distribution));
    all.insert(1, "triangular(centre=c, half_width=h)");
    all
}

/// Each page's file name and template.
pub(super) fn templates() -> Vec<(String, String)> {
    ENTRIES.iter().map(template).collect()
}

fn template(entry: &Entry) -> (String, String) {
    let name = entry.distribution.split('(').next().unwrap_or_default();
    let central = (2..=entry.order).map(|order| format!("%show central(X, {order})"));
    let named = ["sd", "skewness", "kurtosis"]
        .iter()
        .take(entry.order as usize - 1)
        .map(|name| format!("%show {name}(X)"));
    let text = include_str!("../../pages/distribution.md")
        .replace("{title}", entry.title)
        .replace("{notation}", entry.notation)
        .replace("{name}", name)
        .replace("{distribution}", entry.distribution)
        .replace("{central}", &central.collect::<Vec<_>>().join("\n"))
        .replace("{named}", &named.collect::<Vec<_>>().join("\n"));
    (format!("{}.md", name.replace('_', "-")), text)
}
