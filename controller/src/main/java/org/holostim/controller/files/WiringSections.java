package org.holostim.controller.files;

import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.holostim.controller.json.BadField;
import org.holostim.controller.json.Fields;
import org.holostim.drivers.rig.Timing;
import org.holostim.drivers.wiring.DaqWiring;
import org.holostim.drivers.wiring.Signal;
import org.holostim.drivers.wiring.SlmLink;
import org.holostim.drivers.wiring.Wiring;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** The parts of a rig file that say which devices are real. */
final class WiringSections {
    private enum Driver {
        SIMULATED,
        MEADOWLARK,
        MONITOR
    }

    private WiringSections() {}

    /** Paths are taken from {@code folder}, the rig file's own. */
    static Wiring read(Fields top, Path folder) {
        Fields slm = top.object("slm");
        SlmLink link = switch (slm.choice("driver", Driver.SIMULATED)) {
            case SIMULATED -> new SlmLink.Simulated();
            case MEADOWLARK -> pcie(top.object("meadowlark"), folder);
            case MONITOR -> {
                Fields monitor = top.object("monitor");
                yield new SlmLink.Monitor(
                        monitor.get("screen").isNumber()
                                ? Long.toString(monitor.whole("screen", 1, 64))
                                : monitor.text("screen"));
            }
        };
        return new Wiring(
                link,
                path(slm, "lut", folder),
                path(slm, "correction", folder),
                slm.flag("subtract_correction"),
                daq(top.object("daqmx"), folder));
    }

    /** A real panel or board has a line between them only if it is wired. */
    static Timing timing(Fields top, Wiring wiring) {
        Fields slm = top.object("slm");
        boolean possible = wiring.daq().has(Signal.SLM_TRIGGER)
                || !(wiring.hasRealSlm() || wiring.daq().playsWaveforms());
        boolean triggered = slm.has("flip_triggered") ? slm.flag("flip_triggered") : possible;
        if (triggered && !possible) {
            throw new BadField("slm.flip_triggered", "needs daqmx.slm_trigger, on a rig with a real SLM or modulator");
        }
        if (slm.has("draw_ms")) {
            var _ = slm.number("draw_ms", 0, 60_000);
        }
        return new Timing(
                triggered,
                slm.integer("preloaded_frames"),
                slm.number("write_ms"),
                top.object("laser").number("shutter_hold_ms"),
                top.object("tolerances").number("late_ms"));
    }

    static SlmLink.Pcie pcie(Fields section, Path folder) {
        return new SlmLink.Pcie(
                library(section, folder),
                section.choice("abi", SlmLink.Abi.P2),
                section.flag("check_exports"),
                (int) section.whole("board", 1, 16),
                (int) section.whole("bit_depth", 8, 12),
                section.flag("triggered"),
                section.flag("output_pulse"),
                (int) section.whole("timeout_ms", 1, 60_000),
                section.has("first_edge_shows")
                        ? OptionalInt.of((int) section.whole("first_edge_shows", 0, 1))
                        : OptionalInt.empty());
    }

    private static DaqWiring daq(Fields section, Path folder) {
        Map<Signal, String> names = new EnumMap<>(Signal.class);
        for (Signal signal : Signal.values()) {
            names.put(signal, section.text(signal.key()).strip());
        }
        names.values().removeIf(String::isEmpty);
        return new DaqWiring(
                library(section, folder),
                names,
                section.flag("shutter_open_high"),
                section.flag("interlock_closed_high"),
                section.flag("trigger_rising"),
                section.number("pmt_gain", -1000, 1000),
                section.number("feedback_gain", -1000, 1000),
                section.number("input_range_volts", 0.1, 10),
                section.flag("laser_off"),
                new DaqWiring.Inputs(
                        section.choice("pmt_terminals", DaqWiring.Terminals.DEFAULT),
                        section.choice("feedback_terminals", DaqWiring.Terminals.DEFAULT),
                        section.number(
                                section.has("pmt_range_volts") ? "pmt_range_volts" : "input_range_volts", 0.1, 10)));
    }

    /** Throws an IllegalArgumentException if the library cannot be told. */
    static DaqWiring lightOutputs(JsonNode given, Path folder, Consumer<String> mistakes) {
        var section = (ObjectNode) RigText.parse(RigText.reference()).get("daqmx");
        if (given.has("library")) {
            section.set("library", given.get("library"));
        }
        DaqWiring wiring = daq(new Fields(section, "daqmx"), folder);
        // The shutter's line is written only if its sense is sure, since the wrong level would open it.
        for (List<String> keys : List.of(
                List.of("modulator"),
                List.of("shutter", "shutter_open_high"),
                List.of("dds"),
                List.of("light"),
                List.of("power_copy"))) {
            ObjectNode tried = section.deepCopy();
            keys.stream().filter(given::has).forEach(key -> tried.set(key, given.get(key)));
            try {
                if (keys.contains("shutter")
                        && !given.has("shutter_open_high")
                        && !given.path("shutter").asString("").isBlank()) {
                    // An unknown key may be that one, misspelt.
                    var _ = new Fields(given, "daqmx")
                            .only(Stream.concat(
                                            section.propertyNames().stream(),
                                            ScannerSections.OPTIONAL.getOrDefault("daqmx", Set.of()).stream())
                                    .toList());
                }
                wiring = daq(new Fields(tried, "daqmx"), folder);
                section.setAll(tried);
            } catch (IllegalArgumentException e) {
                mistakes.accept("daqmx." + keys.getFirst() + " was left as it is: " + e.getMessage());
            }
        }
        return wiring;
    }

    /** A bare name is for the system to find. */
    private static String library(Fields section, Path folder) {
        String name = section.text("library");
        return name.matches("[^/\\\\]*")
                ? name
                : path(section, "library", folder).orElseThrow().toString();
    }

    static Optional<Path> path(Fields section, String key, Path folder) {
        try {
            return Optional.of(section.text(key))
                    .filter(text -> !text.isEmpty())
                    .map(folder::resolve);
        } catch (InvalidPathException e) {
            throw section.wrong(key, "a file's path; put one with backslashes in single quotes");
        }
    }
}
