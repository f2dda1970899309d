/* A lagged bowl that misbehaves when it is started beyond x = 5, as its config says. It keeps its
 * state in statics that nothing resets, so only the first instance in a process is right. */
#include "es_plugin.h"
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static char fault[16];
static double state;
static int instances;

uint32_t es_plant_abi(void) { return ES_PLANT_ABI; }

void *es_plant_create(const char *config, size_t n, char *error, size_t error_size) {
    snprintf(fault, sizeof fault, "%s", config);
    instances++;
    return fault;
}

const char *es_plant_outputs(void *plant) { return "cost"; }

static double through_the_stack(double x) {
    volatile char frame[6 << 20];
    for (size_t i = 0; i < sizeof frame; i += 4096) frame[i] = 0;
    return x + frame[0];
}

int32_t es_plant_step(void *plant, double t, double dt, const double *input, double *outputs) {
    if (t == 0) printf("chatter\n"), fflush(stdout), getchar();
    if (t == 2 && input[0] > 5) {
        if (!strcmp(fault, "crash")) raise(SIGKILL);
        if (!strcmp(fault, "exit")) exit(0);
        if (!strcmp(fault, "hang")) sleep(60);
    }
    state += 0.9 * ((t == 1 ? through_the_stack(input[0]) : input[0]) - state);
    outputs[0] = (state - instances) * (state - instances);
    return 0;
}

void es_plant_destroy(void *plant) {}
