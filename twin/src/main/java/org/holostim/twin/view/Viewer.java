package org.holostim.twin.view;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import javafx.animation.AnimationTimer;
import javafx.application.Platform;
import javafx.beans.value.ChangeListener;
import javafx.beans.value.ObservableValue;
import javafx.geometry.Rectangle2D;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.internal.imaged.ImagedField;
import org.holostim.controller.mqtt.Broker;
import org.holostim.controller.problem.Problem;
import org.holostim.twin.session.Recording;

/** Starts the viewer. Its signatures name nothing of JavaFX, so callers do not load it. */
public final class Viewer {
    /** JavaFX warns that it is on the class path, where it works. Held so that its level stays. */
    private static final java.util.logging.Logger FX_LOG = java.util.logging.Logger.getLogger("javafx");

    /** How long a screenshot of a live controller waits for its first stimulus. */
    private static final Duration LIVE_PATIENCE = Duration.ofSeconds(20);

    /**
     * What to show.
     *
     * @param size in pixels, as width and height; empty to fit the screen
     * @param screenshot where to save the window once it is drawn, and then end
     */
    public record Options(
            Optional<Path> source,
            Optional<Broker> broker,
            Optional<RigFile> rig,
            int stimulus,
            List<Integer> size,
            Optional<Path> screenshot) {}

    private static final AtomicBoolean STARTED = new AtomicBoolean();

    private Viewer() {}

    /** Throws a {@link Problem} where there is no desktop. */
    static void startToolkit() {
        FX_LOG.setLevel(java.util.logging.Level.SEVERE);
        try {
            if (!STARTED.getAndSet(true)) {
                Platform.startup(() -> {});
            }
        } catch (RuntimeException | LinkageError e) {
            throw new Problem(
                    "cannot open a window (" + e.getMessage()
                            + "); it needs a desktop and on Linux GTK 3, or use twin replay",
                    e);
        }
        Platform.setImplicitExit(false);
    }

    /** Returns when the window has been closed. */
    public static void run(Options options) {
        run(options, Optional.empty());
    }

    /** Does the same, with the lab's own image under the targets. */
    public static void run(Options options, Optional<ImagedField> field) {
        startToolkit();
        var ended = new CompletableFuture<Optional<String>>();
        Platform.runLater(() -> {
            try {
                open(options, field, ended);
            } catch (RuntimeException e) {
                ended.completeExceptionally(e);
            }
        });
        ended.join().ifPresent(why -> {
            throw new Problem(why);
        });
    }

    private static void open(Options options, Optional<ImagedField> field, CompletableFuture<Optional<String>> ended) {
        Rectangle2D screen = javafx.stage.Screen.getPrimary().getVisualBounds();
        List<Integer> size = options.size().isEmpty()
                ? List.of((int) Math.min(1760, screen.getWidth() - 16), (int) Math.min(1000, screen.getHeight() - 48))
                : options.size();
        // Nobody is there to read a dialog when a screenshot is taken.
        var window = new MainWindow(
                options.rig(),
                size.getFirst(),
                size.getLast(),
                why -> options.screenshot().ifPresent(_ -> ended.complete(Optional.of(why))));
        field.ifPresent(window.sample::lay);
        window.stage.setOnHidden(_ -> {
            window.close();
            ended.complete(Optional.empty());
        });
        options.source().ifPresent(window.chores::open);
        options.broker().ifPresent(window.chores::follow);
        window.model.recording.addListener(new ChangeListener<Optional<Recording>>() {
            @Override
            public void changed(
                    ObservableValue<? extends Optional<Recording>> value,
                    Optional<Recording> before,
                    Optional<Recording> first) {
                value.removeListener(this);
                if (options.source().isPresent()) {
                    Platform.runLater(() -> window.model.goTo(options.stimulus()));
                }
            }
        });
        options.screenshot()
                .ifPresent(file -> awaitLight(
                        window,
                        options.broker().isPresent(),
                        () -> window.whenSettled(() -> shoot(window, file, ended))));
    }

    private static void awaitLight(MainWindow window, boolean live, Runnable then) {
        long endNanos = System.nanoTime() + LIVE_PATIENCE.toNanos();
        new AnimationTimer() {
            @Override
            public void handle(long nowNanos) {
                if (!live || window.model.shown.get().isPresent() || System.nanoTime() - endNanos > 0) {
                    stop();
                    window.model.playing.set(false);
                    then.run();
                }
            }
        }.start();
    }

    private static void shoot(MainWindow window, Path file, CompletableFuture<Optional<String>> ended) {
        try {
            Chores.exportPicture(window.root, file);
        } catch (Problem e) {
            ended.complete(Optional.of(String.valueOf(e.getMessage())));
        }
        window.stage.close();
    }
}
