/* The C ABI of es plug-ins. A shared library defines one of the three groups below.
 *
 * One instance is used by one thread at a time, though not always the same one. Several
 * instances, and the functions that take none, may be used from several threads at once.
 * Text is UTF-8 and ends in a zero byte. No exception may leave any of these functions. */
#ifndef ES_PLUGIN_H
#define ES_PLUGIN_H

#include <stddef.h>
#include <stdint.h>

#define ES_PLANT_ABI 1
#define ES_DESIGN_ABI 1

#ifdef _WIN32
#define ES_EXPORT __declspec(dllexport)
#else
#define ES_EXPORT __attribute__((visibility("default")))
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* ---- An objective: a cost with no memory ---- */

/* The cost of the n inputs. NaN or an infinity is a missing measurement. */
ES_EXPORT double es_objective(const double *input, size_t n);

/* Optional. Asked after a NaN, on the same thread: a reason to end the run, or NULL. */
ES_EXPORT const char *es_objective_error(void);

/* ---- A plant: state, time or several outputs ---- */

/* Returns ES_PLANT_ABI. */
ES_EXPORT uint32_t es_plant_abi(void);

/* A new instance with n inputs; or NULL, with the reason written to error. */
ES_EXPORT void *es_plant_create(const char *config, size_t n, char *error, size_t error_size);

/* The outputs' names, such as "cost,g1,g2". The first is the cost. */
ES_EXPORT const char *es_plant_outputs(void *plant);

/* Holds input from t to t + dt, writes every output, and returns 0. Any other result ends the
 * run. A resumed run's first t is not 0. */
ES_EXPORT int32_t es_plant_step(void *plant, double t, double dt, const double *input,
                                double *outputs);

ES_EXPORT void es_plant_destroy(void *plant);

/* Optional. Why the latest step failed, or NULL. */
ES_EXPORT const char *es_plant_error(void *plant);

/* Optional. Called once as the run ends, with the input to leave the plant at. */
ES_EXPORT void es_plant_finish(void *plant, double t, double dt, const double *input);

/* ---- A design, with phases in radians ---- */

/* Returns ES_DESIGN_ABI. */
ES_EXPORT uint32_t es_design_abi(void);

ES_EXPORT const char *es_design_name(void);

/* The dither of one of n inputs, in [-1, 1]. */
ES_EXPORT double es_design_waveform(double phase, size_t n);

/* Writes the demodulator's n entries to m. */
ES_EXPORT void es_design_demodulate(const double *phases, size_t n, double *m);

/* Optional. The kernel on the cube [-1, 1]^n. Exporting it claims that the design is matched. */
ES_EXPORT double es_design_kernel(const double *u, size_t n);

/* Optional. Asked after a kernel of NaN: 0 means that no match is claimed for n inputs. */
ES_EXPORT int32_t es_design_has_kernel(size_t n);

#ifdef __cplusplus
}
#endif

#endif
