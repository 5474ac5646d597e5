/* Preloaded before OpenCL. While a file named fail-launch, fail-write or fail-read-frame exists, that call fails. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stddef.h>
#include <unistd.h>

enum { OUT_OF_RESOURCES = -5, FRAME_BYTES_AT_LEAST = 100000 };

typedef int transfer(void *, void *, unsigned, size_t, size_t, void *, unsigned, void *, void **);
typedef int launch(void *, void *, unsigned, size_t *, size_t *, size_t *, unsigned, void *, void **);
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
