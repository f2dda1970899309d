/* A plant with a lag: each state follows its input, s' = (x - s)/tau, and the cost is
 * (s1 - 1)^2 + |s2 + 0.5|. The scenario's config is tau in seconds.
 *
 *     cc -shared -fPIC -I ../../es-plugin/include lagged.c -o liblagged.so -lm */
#include "es_plugin.h"
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct {
    double tau, s[2];
} Lagged;

uint32_t es_plant_abi(void) { return ES_PLANT_ABI; }

void *es_plant_create(const char *config, size_t n, char *error, size_t error_size) {
    char *end;
    double tau = strtod(config, &end);
    if (n != 2) {
        snprintf(error, error_size, "this plant has 2 inputs, not %zu", n);
        return NULL;
    }
    if (*end || !(tau > 0)) {
        snprintf(error, error_size, "config must be a time constant above 0");
        return NULL;
    }
    Lagged *plant = calloc(1, sizeof *plant);
    if (plant) plant->tau = tau;
    return plant;
}

const char *es_plant_outputs(void *plant) {
    (void)plant;
    return "cost,s1,s2";
}

int32_t es_plant_step(void *instance, double t, double dt, const double *input, double *outputs) {
    Lagged *plant = instance;
    double *s = plant->s;
    (void)t;
    for (int i = 0; i < 2; i++) {
        s[i] = input[i] + (s[i] - input[i]) * exp(-dt / plant->tau);
        outputs[1 + i] = s[i];
    }
    outputs[0] = (s[0] - 1) * (s[0] - 1) + fabs(s[1] + 0.5);
    return 0;
}

void es_plant_destroy(void *plant) { free(plant); }
