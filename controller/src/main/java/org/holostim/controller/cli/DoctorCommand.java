package org.holostim.controller.cli;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.holostim.controller.files.CalibrationFiles;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.hologram.DeviceWorkspace;
import org.holostim.controller.hologram.kernel.Pupil;
import org.holostim.controller.internal.optics.LensAdvice;
import org.holostim.controller.plan.Planner;
import org.holostim.controller.problem.Problem;
import org.holostim.controller.startup.Backend;
import org.holostim.controller.text.Table;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.daqmx.Daqmx;
import org.holostim.drivers.device.DeviceException;
import org.holostim.drivers.meadowlark.Blink;
import org.holostim.drivers.monitor.Screen;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.Steering;
import org.holostim.drivers.wiring.DaqWiring;
import org.holostim.drivers.wiring.Signal;
import org.holostim.drivers.wiring.SlmLink;
import org.holostim.drivers.wiring.Wiring;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "doctor",
        description = "List what this computer has, and what to do about what it lacks. It drives no device.")
final class DoctorCommand extends Subcommand {
    private static final int FULL_SPEED_BITS = 256;
    private static final double SLOW_TIMER_MS = 3;

    @Mixin
    private RigOption rigOption = new RigOption();

    private final Table table = new Table("What", "State", "Detail");
    private boolean lacking;

    private static String timer() {
        double[] ms = new double[21];
        for (int i = 0; i < ms.length; i++) {
            long began = System.nanoTime();
            LockSupport.parkNanos(1_000_000);
            ms[i] = Nanos.toMillis(System.nanoTime() - began);
        }
        Arrays.sort(ms);
        double median = ms[ms.length / 2];
        return String.format(
                Locale.ROOT,
                "a wait of 1 ms takes %.1f ms%s",
                median,
                median > SLOW_TIMER_MS ? "; fast sequences will be late, so turn off power saving" : "");
    }

    @Override
    public Integer call() {
        RigFile file = rigOption.read();
        Rig rig = file.rig();
        Wiring wiring = file.wiring();
        look(
                "JDK",
                true,
                () -> System.getProperty("java.vm.vendor") + " " + Runtime.version() + " on "
                        + System.getProperty("os.name"));
        look(
                "Vectors",
                true,
                () -> Backend.vectorBits() + " bits on " + Runtime.getRuntime().availableProcessors() + " cores"
                        + (Backend.vectorBits() < FULL_SPEED_BITS
                                ? "; a processor with AVX2, or a GPU, would solve faster"
                                : ""));
        look("Timer", true, DoctorCommand::timer);
        look("GPU", false, () -> {
            try (DeviceWorkspace device = Backend.device(new Pupil(rig.slm(), rig.optics()))) {
                return device.device();
            }
        });
        look("NI-DAQmx", !wiring.daq().names().isEmpty(), () -> boards(wiring.daq()));
        look("Meadowlark", wiring.slm() instanceof SlmLink.Pcie, () -> blink(file));
        look("Screens", wiring.slm() instanceof SlmLink.Monitor, () -> screens(file));
        if (wiring.lut().isPresent() || wiring.correction().isPresent()) {
            look("SLM files", wiring.hasRealSlm(), () -> {
                List<String> warnings = new ArrayList<>();
                var _ = CalibrationFiles.read(file, warnings::add);
                return warnings.isEmpty() ? "readable" : String.join("; ", warnings);
            });
        }
        table.row(
                "Calibration",
                file.calibration().version() > 0 ? "found" : "none",
                file.calibration().version() > 0 ? file.calibration().describe() : "`holostim calibrate` makes one");
        Set<Steering> engines = EnumSet.allOf(Steering.class);
        engines.removeIf(engine -> switch (engine) {
            case SLM -> !rig.slm().present();
            case GALVO -> rig.galvos().isEmpty();
            case AOD -> rig.aod().isEmpty();
        });
        new Planner(rig).calibrationWarnings(engines).forEach(warning -> table.row("Calibration", "WARNING", warning));
        LensAdvice.warning(file).ifPresent(warning -> table.row("Lens", "WARNING", warning));
        table.print(out(), "This computer, for the rig " + rig.name());
        return lacking ? 1 : 0;
    }

    private void look(String what, boolean needed, Supplier<String> finder) {
        String state = "found";
        String detail;
        try {
            detail = finder.get();
        } catch (DeviceException | Problem e) {
            lacking |= needed;
            state = needed ? "MISSING" : "absent, and not needed";
            detail = String.valueOf(e.getMessage());
        }
        table.row(what, state, detail.replaceAll("\\p{Cc}+", " "));
    }

    private static String boards(DaqWiring wiring) {
        Map<String, String> boards = new Daqmx(wiring.library()).boards();
        String found = boards.isEmpty()
                ? "no boards"
                : boards.entrySet().stream()
                        .map(board -> board.getKey() + " (" + board.getValue() + ")")
                        .collect(Collectors.joining(", "));
        for (Signal signal : new TreeSet<>(wiring.names().keySet())) {
            if (boards.keySet().stream().noneMatch(wiring.board(signal)::equalsIgnoreCase)) {
                throw new Problem("daqmx." + signal.key() + " is on " + wiring.board(signal) + ", but the driver has "
                        + found + "; check its name in NI MAX or nilsdev");
            }
        }
        return found;
    }

    private static String blink(RigFile file) {
        SlmLink.Pcie link = file.meadowlark();
        var blink = new Blink(link);
        if (file.wiring().slm() instanceof SlmLink.Pcie) {
            blink.requireAbi();
        }
        return link.library() + ", with the exports of "
                + blink.apparentAbi().map(Blink::spelling).orElse("no known generation");
    }

    private static String screens(RigFile file) {
        List<Screen> screens = Screen.all();
        if (file.wiring().slm() instanceof SlmLink.Monitor monitor) {
            var _ = Screen.choose(screens, monitor.screen(), file.rig().slm());
        }
        return screens.stream().map(Screen::describe).collect(Collectors.joining("; "));
    }
}
