package org.holostim.drivers.monitor;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.clock.RigClock;
import org.holostim.drivers.device.DeviceException;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.device.Slm;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.slm.Calibration;
import org.holostim.drivers.slm.NativeFrame;
import org.holostim.drivers.wiring.SlmLink;

/** An SLM that is a screen. One thread owns the window, and watches it between frames. A screen that is lost stays lost. */
public final class MonitorSlm implements Slm, AutoCloseable {
    private static final long POLL_MS = 10;
    private static final long OPEN_MS = 30_000;

    private record Order(PhaseFrame frame, CompletableFuture<Timing> shown) {}

    private final RigClock clock;
    private final long timeoutMs;
    private final BlockingQueue<Order> orders = new LinkedBlockingQueue<>();
    private final CompletableFuture<String> failure = new CompletableFuture<>();
    private final Thread owner;
    private volatile long watchedNanos;
    private Optional<Timing> timing = Optional.empty();

    /** Shows a flat phase, with its correction, from now on. */
    public MonitorSlm(
            SlmLink.Monitor link, Rig rig, Calibration calibration, RigClock clock, Consumer<String> warnings) {
        this.clock = clock;
        timeoutMs = (long) rig.supervision().deviceTimeoutMs();
        owner = Thread.ofPlatform().daemon().name("slm-screen").start(() -> {
            try (var frame = new NativeFrame(rig.slm(), calibration);
                    var desktop = new Desktop(failure::complete)) {
                try {
                    serve(new Window(desktop, link.screen(), rig.slm(), warnings), frame);
                } catch (DeviceException e) {
                    // Said before the window closes, so that the light is on its way off by then.
                    failure.complete(String.valueOf(e.getMessage()));
                }
            } catch (RuntimeException | InterruptedException | Error e) {
                failure.complete(
                        e instanceof DeviceException
                                ? String.valueOf(e.getMessage())
                                : "the SLM's window failed: " + e);
            }
        });
        try {
            show(PhaseFrame.blank(rig.slm()), OPEN_MS);
        } catch (DeviceException e) {
            close();
            throw e;
        }
    }

    private void serve(Window window, NativeFrame frame) throws InterruptedException {
        while (!failure.isDone()) {
            Order order = orders.poll(POLL_MS, TimeUnit.MILLISECONDS);
            boolean damaged = window.poll();
            long began = clock.nowNanos();
            watchedNanos = began;
            if (order != null) {
                try {
                    frame.load(order.frame());
                } catch (DeviceException e) {
                    order.shown().completeExceptionally(e);
                    continue;
                }
            }
            if (order != null || damaged) {
                window.draw(frame.pixels());
                long drawn = clock.nowNanos();
                window.flip();
                if (order != null) {
                    order.shown().complete(new Timing(drawn - began, clock.nowNanos() - drawn));
                }
            }
        }
    }

    @Override
    public void show(PhaseFrame frame) {
        show(frame, timeoutMs);
    }

    private void show(PhaseFrame frame, long waitMs) {
        var shown = new CompletableFuture<Timing>();
        orders.add(new Order(frame, shown));
        try {
            // Not anyOf, which would leave a dependant on the failure for every frame.
            for (long waitedMs = 0; !failure.isDone() && waitedMs < waitMs; waitedMs += POLL_MS) {
                try {
                    timing = Optional.of(shown.get(POLL_MS, TimeUnit.MILLISECONDS));
                    return;
                } catch (TimeoutException e) {
                    // Looks at the failure again.
                }
            }
        } catch (ExecutionException e) {
            throw new DeviceException(
                    String.valueOf(requireNonNull(e.getCause()).getMessage()));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        orders.clear();
        failure.complete("the SLM's screen did not take a frame within " + waitMs + " ms");
        throw new DeviceException(failure.join());
    }

    @Override
    public void requireSound() {
        if (clock.nowNanos() - watchedNanos > Nanos.ofMillis((double) timeoutMs)) {
            failure.complete("the desktop has not answered for " + timeoutMs + " ms");
        }
        if (failure.isDone()) {
            throw new DeviceException(failure.join() + "; restore the screen, and then restart holostim");
        }
    }

    @Override
    public Optional<Timing> timing() {
        return timing;
    }

    @Override
    public void close() {
        failure.complete("the SLM is closed");
        try {
            var _ = owner.join(Duration.ofSeconds(1));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
