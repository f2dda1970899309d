/* The plain loop that a user would write for each of the paper's examples.
 * Usage: baseline penalty|rastrigin STEPS. Prints the loop's seconds and the last estimate. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static double penalty(double p, double q) {
    double f = 0.35 * (p + 0.8) * (p + 0.8) + 0.55 * (q - 0.7) * (q - 0.7);
    double g1 = p * p + 0.6 * q * q - 1, g2 = -p + 0.4 * q - 0.3;
    return f + 2.4 * fabs(p + 0.6 * q - 0.15) + 3 * (g1 > 0 ? g1 : 0) + 2 * (g2 > 0 ? g2 : 0);
}

static double rastrigin(double p, double q) {
    return 20 + p * p + q * q - 10 * cos(2 * M_PI * p) - 10 * cos(2 * M_PI * q);
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + 1e-9 * time.tv_nsec;
}

int main(int argc, char **argv) {
    if (argc != 3) return 2;
    long steps = atol(argv[2]);
    double x1, x2, start = now();
    if (strcmp(argv[1], "penalty") == 0) {
        const double a = 0.25, omega = 1000, dt = 1.77e-4;
        x1 = x2 = 1;
        for (long j = 0; j < steps; j++) {
            double angle = omega * (j * dt), s1 = sin(angle), s2 = sin(M_SQRT2 * angle);
            double c1 = cos(angle), c2 = cos(M_SQRT2 * angle);
            double y = penalty(x1 + a * s1, x2 + a * s2);
            x1 -= dt * y * (4 / a) * s1 * c2 * c2;
            x2 -= dt * y * (4 / a) * s2 * c1 * c1;
        }
    } else {
        const double a = 0.75, omega = 2000, dt = 8.85e-5, scale = M_PI * M_PI * M_PI / (8 * a);
        x1 = x2 = 4;
        for (long j = 0; j < steps; j++) {
            double angle = omega * (j * dt), s1 = sin(angle), s2 = sin(M_SQRT2 * angle);
            double c1 = cos(angle), c2 = cos(M_SQRT2 * angle);
            double y = rastrigin(x1 + a * M_2_PI * asin(s1), x2 + a * M_2_PI * asin(s2));
            x1 -= dt * y * scale * s1 * fabs(c2);
            x2 -= dt * y * scale * s2 * fabs(c1);
        }
    }
    printf("{\"seconds\": %.9f, \"estimate\": [%.17g, %.17g]}\n", now() - start, x1, x2);
    return 0;
}
