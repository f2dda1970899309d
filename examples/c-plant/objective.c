/* The least plug-in: the distance, along the axes, from (1, 2, 3, ...).
 *
 *     cc -shared -fPIC -I ../../es-plugin/include objective.c -o libobjective.so -lm */
#include "es_plugin.h"
#include <math.h>

double es_objective(const double *input, size_t n) {
    double cost = 0;
    for (size_t i = 0; i < n; i++) cost += fabs(input[i] - (double)(i + 1));
    return cost;
}
