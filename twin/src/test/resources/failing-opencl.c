/* Preloaded before OpenCL. While a file named fail-launch, fail-write or fail-read-frame exists, that call fails.
   While fail-first-device exists, nothing compiles for the first device that was asked to. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <signal.h>
#include <stddef.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { OUT_OF_RESOURCES = -5, BUILD_FAILURE = -11, STOLEN_SIGNAL_STATUS = 99, FRAME_BYTES_AT_LEAST = 100000 };

typedef int transfer(void *, void *, unsigned, size_t, size_t, void *, unsigned, void *, void **);
typedef int launch(void *, void *, unsigned, size_t *, size_t *, size_t *, unsigned, void *, void **);
typedef int build(void *, unsigned, void **, const char *, void *, void *);
typedef int marker(void *, unsigned, void *, void **);

static void *real(const char *name) {
    return dlsym(dlopen("libOpenCL.so.1", RTLD_NOW), name);
}

static int asked(const char *file) {
    return access(file, F_OK) == 0;
}

/* The caller goes on to use the event, so it gets one that stands for nothing. */
static int fail(void *queue, void **event) {
    ((marker *) real("clEnqueueMarkerWithWaitList"))(queue, 0, NULL, event);
    return OUT_OF_RESOURCES;
}

static void on_fault(int number) {
    _exit(number);
}

/* As a driver's compiler does, this asks for a signal that the JVM needs. The process ends if the kernel then has it so. */
static void take_signal(void) {
    struct sigaction wanted = {.sa_handler = on_fault};
    void *installed[8] = {0};
    sigaction(SIGSEGV, &wanted, NULL);
    syscall(SYS_rt_sigaction, SIGSEGV, NULL, installed, 8);
    if (installed[0] == (void *) on_fault) {
        _exit(STOLEN_SIGNAL_STATUS);
    }
}

int clBuildProgram(void *program, unsigned count, void **devices, const char *options, void *notify, void *data) {
    static void *first;
    take_signal();
    first = first == NULL ? devices[0] : first;
    if (devices[0] == first && asked("fail-first-device")) {
        return BUILD_FAILURE;
    }
    return ((build *) real(__func__))(program, count, devices, options, notify, data);
}

int clEnqueueNDRangeKernel(void *queue, void *kernel, unsigned dimensions, size_t *offset, size_t *global, size_t *local,
                           unsigned waits, void *list, void **event) {
    /* Only the kernels over pixels and tiles, so that a report still comes down. */
    if (dimensions == 2 && asked("fail-launch")) {
        return fail(queue, event);
    }
    return ((launch *) real(__func__))(queue, kernel, dimensions, offset, global, local, waits, list, event);
}

int clEnqueueWriteBuffer(void *queue, void *buffer, unsigned blocks, size_t offset, size_t bytes, void *host,
                         unsigned waits, void *list, void **event) {
    if (asked("fail-write")) {
        return fail(queue, event);
    }
    return ((transfer *) real(__func__))(queue, buffer, blocks, offset, bytes, host, waits, list, event);
}

int clEnqueueReadBuffer(void *queue, void *buffer, unsigned blocks, size_t offset, size_t bytes, void *host,
                        unsigned waits, void *list, void **event) {
    if (bytes >= FRAME_BYTES_AT_LEAST && asked("fail-read-frame")) {
        return fail(queue, event);
    }
    return ((transfer *) real(__func__))(queue, buffer, blocks, offset, bytes, host, waits, list, event);
}
