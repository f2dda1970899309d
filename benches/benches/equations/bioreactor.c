/* The plain loop that a user would write for scenarios/bioreactor.ron at dt = 0.05, with one
 * Runge-Kutta step. Usage: bioreactor STEPS. Prints the loop's seconds and the last estimate. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

typedef struct {
    double biomass, substrate;
} Tank;

static Tank rates(Tank y, double dilution) {
    double s = y.substrate, growth = s / (0.1 + s + s * s / 0.5);
    return (Tank){(growth - dilution) * y.biomass, dilution * (1 - s) - growth * y.biomass};
}

static Tank moved(Tank y, double time, Tank rate) {
    return (Tank){y.biomass + time * rate.biomass, y.substrate + time * rate.substrate};
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + 1e-9 * time.tv_nsec;
}

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    const long steps = atol(argv[1]);
    const double a = 0.005, omega = 0.2, gain = 0.0004, delay = 1.4, dt = 0.05;
    const double washout = 1 - exp(-0.02 * dt);
    double x = 0.3, mean = 0, start = now();
    Tank y = {0.9, 0.1};
    for (long j = 0; j < steps; j++) {
        double t = j * dt, u = x + a * sin(omega * t);
        Tank k1 = rates(y, u), k2 = rates(moved(y, dt / 2, k1), u);
        Tank k3 = rates(moved(y, dt / 2, k2), u), k4 = rates(moved(y, dt, k3), u);
        y.biomass += dt / 6 * (k1.biomass + 2 * k2.biomass + 2 * k3.biomass + k4.biomass);
        y.substrate += dt / 6 * (k1.substrate + 2 * k2.substrate + 2 * k3.substrate + k4.substrate);
        double cost = y.biomass * u;
        if (j == 0) mean = cost;
        x += dt * gain * (2 / a) * (cost - mean) * sin(omega * (t - delay));
        mean += washout * (cost - mean);
    }
    printf("{\"seconds\": %.9f, \"estimate\": [%.17g]}\n", now() - start, x);
    return 0;
}
