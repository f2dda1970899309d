/* A triangle wave matched to the kernel 0.75 (1 - u^2) on each axis: the built-in
 * triangle-quadratic design, in C.
 *
 *     cc -shared -fPIC -I ../../es-plugin/include parabola.c -o libparabola.so -lm
 *     es verify ./parabola --inputs 2 */
#include "es_plugin.h"
#include <math.h>

static const double PI = 3.14159265358979323846;

static double triangle(double phase) {
    double turns = phase / (2 * PI) + 0.25;
    return 1 - 4 * fabs(turns - floor(turns) - 0.5);
}

/* One axis's kernel over the wave's density, which is 1/2. */
static double other(double phase) {
    double u = triangle(phase);
    return 1.5 * (1 - u * u);
}

uint32_t es_design_abi(void) { return ES_DESIGN_ABI; }

const char *es_design_name(void) { return "parabola"; }

double es_design_waveform(double phase, size_t n) {
    (void)n;
    return triangle(phase);
}

/* m_i = 3 u_i times every other input's factor. Those reach zero, so none is divided out. */
void es_design_demodulate(const double *phases, size_t n, double *m) {
    double before = 1, after = 1;
    for (size_t i = 0; i < n; i++) {
        m[i] = 3 * triangle(phases[i]) * before;
        before *= other(phases[i]);
    }
    for (size_t i = n; i-- > 0;) {
        m[i] *= after;
        after *= other(phases[i]);
    }
}

double es_design_kernel(const double *u, size_t n) {
    double kernel = 1;
    for (size_t i = 0; i < n; i++) kernel *= 0.75 * (1 - u[i] * u[i]);
    return kernel;
}
