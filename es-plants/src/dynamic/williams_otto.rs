//! The Williams–Otto reactor: A + B → C, B + C → P + E and C + P → G in a stirred tank.
//! The inputs are the feed of B in kg/s and the temperature in °C.

use super::search::{inside, peak, root};
use super::{Model, Motion, parameters};

parameters! {
    /// It starts from the steady state of `start_feed` and `start_temperature`.
    WilliamsOtto {
        feed_a: positive = 1.8275,
        holdup: positive = 2105.2,
        rate1: positive = 1.6599e6,
        rate2: positive = 7.2117e8,
        rate3: non_negative = 2.6745e12,
        activation1: non_negative = 6666.7,
        activation2: non_negative = 8333.3,
        activation3: non_negative = 11111.0,
        price_p: any = 1143.38,
        price_e: any = 25.92,
        price_a: any = 76.23,
        price_b: any = 114.34,
        start_feed: non_negative = 6.9,
        start_temperature: non_negative = 83.0,
    }
}

impl WilliamsOtto {
    fn rate_constants(&self, celsius: f64) -> [f64; 3] {
        [
            (self.rate1, self.activation1),
            (self.rate2, self.activation2),
            (self.rate3, self.activation3),
        ]
        .map(|(rate, activation)| rate * libm::exp(-activation / (celsius + 273.15)))
    }

    /// Given B, the other balances have closed forms; B's own is then a root to find.
    fn balance(&self, feed_b: f64, celsius: f64) -> Vec<f64> {
        let flow = self.feed_a + feed_b;
        // In units of the residence time.
        let [k1, k2, k3] = self.rate_constants(celsius).map(|k| k * self.holdup / flow);
        let fractions = |b: f64| {
            let a = self.feed_a / flow / (1.0 + k1 * b);
            // C's balance, with P eliminated, is a quadratic in C.
            let made = 2.0 * k1 * a * b;
            let square = 0.5 * k3 * (1.0 + 4.0 * k2 * b);
            let linear = 1.0 + 2.0 * k2 * b - 0.5 * k3 * made;
            let c = 2.0 * made / (linear + (linear * linear + 4.0 * square * made).sqrt());
            let p = k2 * b * c / (1.0 + 0.5 * k3 * c);
            [a, b, c, 2.0 * k2 * b * c, 1.5 * k3 * c * p, p]
        };
        let b = root(0.0..feed_b / flow, |b| {
            let [a, _, c, ..] = fractions(b);
            feed_b / flow - b * (1.0 + k1 * a + k2 * c)
        });
        fractions(b).to_vec()
    }
}

impl Model for WilliamsOtto {
    const NAME: &str = "williams-otto";
    const SUMMARY: &str = "a chemical reactor's profit, from its feed and temperature";
    const INPUTS: usize = 2;
    const STATES: &[&str] = &["A", "B", "C", "E", "G", "P"];

    fn start(&self) -> Vec<f64> {
        self.balance(self.start_feed, self.start_temperature)
    }

    fn motion(&self, input: &[f64]) -> Motion<impl Fn(&[f64], &mut [f64])> {
        let [k1, k2, k3] = self.rate_constants(input[1]);
        let (fed_a, fed_b) = (self.feed_a / self.holdup, input[0] / self.holdup);
        Motion::Rates(move |state: &[f64], rates: &mut [f64]| {
            let (a, b, c, p) = (state[0], state[1], state[2], state[5]);
            let (r1, r2, r3) = (k1 * a * b, k2 * b * c, k3 * c * p);
            let gains = [
                fed_a - r1,
                fed_b - r1 - r2,
                2.0 * (r1 - r2) - r3,
                2.0 * r2,
                1.5 * r3,
                r2 - 0.5 * r3,
            ];
            for i in 0..gains.len() {
                rates[i] = gains[i] - (fed_a + fed_b) * state[i];
            }
        })
    }

    fn cost(&self, _t: f64, input: &[f64], state: &[f64]) -> f64 {
        let (feed_b, e, p) = (input[0], state[3], state[5]);
        let sales = (self.price_p * p + self.price_e * e) * (self.feed_a + feed_b);
        sales - self.price_a * self.feed_a - self.price_b * feed_b
    }

    fn steady_state(&self, input: &[f64]) -> Option<Vec<f64>> {
        (input[0] >= 0.0 && input[1] > -273.15).then(|| self.balance(input[0], input[1]))
    }

    fn best_input(&self, t: f64) -> Option<Vec<f64>> {
        let (feeds, temperatures) = (3.0..7.0, 70.0..100.0);
        let best_at = |feed: f64| {
            peak(temperatures.clone(), |celsius| {
                self.cost(t, &[feed, celsius], &self.balance(feed, celsius))
            })
        };
        let feed = peak(feeds.clone(), |feed| best_at(feed).1).0;
        Some(vec![inside(&feeds, feed)?, inside(&temperatures, best_at(feed).0)?])
    }
}
