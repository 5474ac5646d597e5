/* What outlives a process: the shutter's line and its watchdog, in a file beside the library. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/mman.h>
#include <unistd.h>

#include "daqmx.h"

typedef struct {
  pid_t owner;
  bool open, watchdog_is_mortal;
  int64_t expiry_ns;
} Chassis;

static Chassis *chassis(void) {
  static Chassis *mapped;
  if (!mapped) {
    Dl_info library;
    char path[2048];
    dladdr(&mapped, &library);
    snprintf(path, sizeof path, "%s.chassis", library.dli_fname);
    int file = open(path, O_RDWR | O_CREAT, 0600);
    if (file < 0 || ftruncate(file, sizeof *mapped)) abort();
    mapped = mmap(NULL, sizeof *mapped, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    if (mapped == MAP_FAILED) abort();
    close(file);
  }
  return mapped;
}

void publish_shutter(bool open, int64_t expiry_ns) {
  chassis()->owner = getpid();
  chassis()->open = open;
  chassis()->expiry_ns = expiry_ns;
}

bool is_left_open(void) {
  const Chassis *left = chassis();
  return left->open && left->owner != getpid() && (now_ns() < left->expiry_ns || (left->watchdog_is_mortal && kill(left->owner, 0)));
}

/* No source says whether a real timer stops when its process dies, so a test may have it either way. */
void set_watchdog_mortal(bool mortal) { chassis()->watchdog_is_mortal = mortal; }
