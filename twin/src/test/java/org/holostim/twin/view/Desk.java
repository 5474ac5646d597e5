package org.holostim.twin.view;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.ValueLayout;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;
import javafx.application.Platform;
import javafx.geometry.Bounds;
import javafx.geometry.Point2D;
import javafx.scene.Node;
import javafx.scene.control.DialogPane;
import javafx.scene.control.Labeled;
import javafx.scene.input.KeyCode;
import javafx.scene.input.MouseButton;
import javafx.scene.paint.Color;
import javafx.scene.robot.Robot;
import javafx.stage.Window;
import org.holostim.controller.files.RigFile;
import org.holostim.twin.Tools;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;

/** A real window on an X server of its own, worked by the X server's own mouse and keyboard. */
abstract class Desk {
    private static String display;
    private static Robot robot;

    @TempDir
    Path folder;

    MainWindow window;
    Model model;

    /** GTK reads the process's environment, which Java cannot change. */
    @BeforeAll
    @SuppressWarnings("restricted")
    static void startScreen() throws Throwable {
        Process screen = new ProcessBuilder(
                        Tools.require("Xvfb"),
                        "-displayfd",
                        "1",
                        "-nolisten",
                        "tcp",
                        "-terminate",
                        "-screen",
                        "0",
                        "1400x900x24")
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        display = ":" + screen.inputReader(UTF_8).readLine();
        var linker = Linker.nativeLinker();
        var text = ValueLayout.ADDRESS;
        var number = ValueLayout.JAVA_INT;
        var setenv = linker.downcallHandle(
                linker.defaultLookup().findOrThrow("setenv"), FunctionDescriptor.of(number, text, text, number));
        try (var arena = Arena.ofConfined()) {
            for (String setting :
                    List.of("DISPLAY=" + display, "GDK_BACKEND=x11", "GSETTINGS_BACKEND=memory", "NO_AT_BRIDGE=1")) {
                String[] parts = setting.split("=", 2);
                assertThat((int) setenv.invokeExact(arena.allocateFrom(parts[0]), arena.allocateFrom(parts[1]), 1))
                        .isZero();
            }
        }
        Viewer.startToolkit();
        robot = get(Robot::new);
    }

    void open(Optional<RigFile> rig) {
        window = get(() -> new MainWindow(rig, 1366, 768, _ -> {}));
        model = window.model;
        run(() -> {
            window.stage.setX(0);
            window.stage.setY(0);
        });
        await(() -> window.root.getWidth() > 0);
        pause();
        click(node("#title"));
    }

    @AfterEach
    void closeWindows() {
        run(() -> {
            List.copyOf(Window.getWindows()).forEach(Window::hide);
            window.close();
        });
    }

    static <T> T get(Supplier<T> value) {
        return CompletableFuture.supplyAsync(value, Platform::runLater).join();
    }

    static void run(Runnable action) {
        CompletableFuture.runAsync(action, Platform::runLater).join();
    }

    /** Lets the X server deliver what the robot did. */
    static void pause() {
        LockSupport.parkNanos(60_000_000);
    }

    static void await(BooleanSupplier condition) {
        for (int tries = 0; !get(condition::getAsBoolean); tries++) {
            assertThat(tries)
                    .as("the window came to the expected state within a minute")
                    .isLessThan(1000);
            pause();
        }
    }

    /** Until this stimulus is drawn in every view. */
    void awaitStimulus(int number) {
        await(() -> window.isSettled()
                && model.shown
                        .get()
                        .filter(shown -> shown.stimulus().number() == number)
                        .isPresent());
        pause();
    }

    Node node(String selector) {
        return get(() -> window.root.lookup(selector));
    }

    String text(String selector) {
        return get(() -> ((Labeled) window.root.lookup(selector)).getText());
    }

    static void moveTo(Node node, double x, double y) {
        run(() -> robot.mouseMove(node.localToScreen(x, y)));
        pause();
    }

    static void click(Node node) {
        Bounds bounds = get(node::getLayoutBounds);
        click(node, bounds.getCenterX(), bounds.getCenterY());
    }

    static void click(Node node, double x, double y) {
        moveTo(node, x, y);
        run(() -> robot.mouseClick(MouseButton.PRIMARY));
        pause();
    }

    static void drag(Node from, double x, double y, Node to, double toX, double toY) {
        moveTo(from, x, y);
        run(() -> robot.mousePress(MouseButton.PRIMARY));
        Point2D start = get(() -> from.localToScreen(x, y));
        Point2D end = get(() -> to.localToScreen(toX, toY));

        for (int step = 1; step <= 8; step++) {
            Point2D at = start.interpolate(end, step / 8.0);
            run(() -> robot.mouseMove(at));
            pause();
        }
        run(() -> robot.mouseRelease(MouseButton.PRIMARY));
        pause();
    }

    static void scroll(int notches) {
        run(() -> robot.mouseWheel(notches));
        pause();
    }

    /** All down in turn, and then all up. */
    static void press(KeyCode... keys) {
        run(() -> {
            List.of(keys).forEach(robot::keyPress);
            List.of(keys).reversed().forEach(robot::keyRelease);
        });
        pause();
    }

    /** Into the system's file dialog, which is none of JavaFX's windows. */
    static void answerFileDialog(Path path) throws IOException, InterruptedException {
        String xdotool = Tools.require("xdotool");
        for (List<String> words : List.of(
                List.of(
                        "search",
                        "--sync",
                        "--onlyvisible",
                        "--name",
                        "^(Open a|Export as|A folder)",
                        "windowfocus",
                        "--sync",
                        "mousemove",
                        "--window",
                        "%1",
                        "400",
                        "200",
                        "sleep",
                        "0.5"),
                List.of("key", "ctrl+l", "sleep", "0.3", "key", "ctrl+a"),
                List.of("type", "--delay", "25", path.toString()),
                List.of("sleep", "0.7", "key", "Return"))) {
            var builder = new ProcessBuilder(
                    Stream.concat(Stream.of(xdotool), words.stream()).toList());
            builder.environment().put("DISPLAY", display);
            Process process = builder.start();
            assertThat(process.waitFor(60, TimeUnit.SECONDS) && process.exitValue() == 0)
                    .as("xdotool %s", words)
                    .isTrue();
        }
    }

    static Optional<DialogPane> dialog() {
        return Window.getWindows().stream()
                .map(open -> open.getScene().getRoot().lookup(".dialog-pane"))
                .filter(DialogPane.class::isInstance)
                .map(DialogPane.class::cast)
                .findFirst();
    }

    /** Of what is on the screen there. */
    static Color colourAt(Node node, double x, double y) {
        return get(() -> robot.getPixelColor(node.localToScreen(x, y)));
    }
}
