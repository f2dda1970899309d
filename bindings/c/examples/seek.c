/* Seeks the least of |x1 - 1| + 2|x2 + 2|, as seek.ron does, with a restart half way. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "matched_es.h"

enum { INPUTS = 2, STEPS = 600 };

/* Stands for the equipment: apply the input, wait for it to settle, and read the cost. */
static double measure(const double *x) { return fabs(x[0] - 1) + 2 * fabs(x[1] + 2); }

static void require(int succeeded) {
    if (!succeeded) {
        fprintf(stderr, "%s\n", es_last_error());
        exit(EXIT_FAILURE);
    }
}

static es_seeker *create(void) {
    const double start[INPUTS] = {0, 0};
    const double bounds[2 * INPUTS] = {-3, 3, -5, 5};
    es_settings *settings = es_settings_create();
    require(es_settings_set_numbers(settings, "start", start, INPUTS) == ES_OK);
    require(es_settings_set_numbers(settings, "bounds", bounds, 2 * INPUTS) == ES_OK);
    require(es_settings_set_number(settings, "amplitude", 0.5) == ES_OK);
    require(es_settings_set_text(settings, "design", "kepler") == ES_OK);
    require(es_settings_set_integer(settings, "steps", STEPS) == ES_OK);
    require(es_settings_set_integer(settings, "seed", 7) == ES_OK);
    es_seeker *seeker = es_seeker_create(settings);
    es_settings_destroy(settings);
    require(seeker != NULL);
    return seeker;
}

static void seek(es_seeker *seeker, uint64_t until) {
    double input[INPUTS];
    while (es_seeker_steps(seeker) < until) {
        require(es_seeker_ask(seeker, input, INPUTS) == ES_OK);
        require(es_seeker_tell(seeker, measure(input)) == ES_OK);
    }
}

/* A real program would keep the bytes in a file or in flash while it is off. */
static es_seeker *restart(es_seeker *seeker) {
    size_t size;
    require(es_seeker_save(seeker, NULL, 0, &size) == ES_OK);
    uint8_t *bytes = (uint8_t *)malloc(size);
    require(es_seeker_save(seeker, bytes, size, &size) == ES_OK);
    es_seeker_destroy(seeker);

    seeker = es_seeker_restore(bytes, size);
    free(bytes);
    require(seeker != NULL);
    return seeker;
}

int main(void) {
    if (es_seeker_abi() < ES_SEEKER_ABI) {
        fputs("the library is older than its header\n", stderr);
        return EXIT_FAILURE;
    }
    es_seeker *seeker = create();
    seek(seeker, STEPS / 2);
    seeker = restart(seeker);
    seek(seeker, STEPS);

    double estimate[INPUTS];
    require(es_seeker_estimate(seeker, estimate, INPUTS) == ES_OK);
    printf("%.17g %.17g\n", estimate[0], estimate[1]);
    es_seeker_destroy(seeker);
    return EXIT_SUCCESS;
}
