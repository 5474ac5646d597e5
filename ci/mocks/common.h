/* What both stand-ins share: a clock, and a record of what they received. */
#pragma once
#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define EXPORT __attribute__((visibility("default")))

static inline int64_t now_ns(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec * 1000000000LL + time.tv_nsec;
}

static inline void sleep_ns(int64_t ns) {
  struct timespec time = {ns / 1000000000, ns % 1000000000};
  while (nanosleep(&time, &time)) {}
}

/* What the boards know of an SLM that is wired to them. The boards' lock is held during each call. */
typedef struct {
  void (*edge)(int64_t at_ns);
  uint32_t (*flips)(void);
  /* Names the frame on the panel by a sum of its pixels, which is 0 for a flat one, and says when its flip began. */
  uint32_t (*showing)(int64_t *since_ns);
} Panel;

/* Opens FOLDER/<time>-<name>, so that the files of both libraries sort in the order of events. NULL if FOLDER is empty. */
static inline FILE *open_record(const char *folder, int64_t at_ns, const char *name) {
  char path[2048];
  if (!folder[0]) return NULL;
  int own = snprintf(path, sizeof path, "%s/%019lld-", folder, (long long)at_ns);
  snprintf(path + own, sizeof path - own, "%s", name);
  for (char *letter = path + own; *letter; letter++)
    if (*letter == '/') *letter = '.';
  return fopen(path, "wb");
}
