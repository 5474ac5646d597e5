package org.holostim.controller.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.holostim.controller.files.RigFile;
import org.holostim.drivers.daqmx.DaqDevices;
import org.holostim.drivers.wiring.DaqWiring;
import org.holostim.drivers.wiring.Signal;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "dark",
        description = "Close the shutter and set the modulator to 0 V, as after a crash. It does nothing else.")
final class DarkCommand extends Subcommand {
    @Option(
            names = "--rig",
            paramLabel = "FILE",
            required = true,
            description = "The rig file, of which only [daqmx] is read.")
    private Path rig = Path.of("");

    @Override
    public Integer call() {
        List<String> mistakes = new ArrayList<>();
        DaqWiring outputs = RigFile.readLightOutputs(rig, mistakes::add);
        mistakes.forEach(this::note);
        darken(outputs, this::note);
        if (!outputs.names().isEmpty()) {
            out().println(outputs.names().keySet().stream()
                    .sorted()
                    .map(Signal::key)
                    .collect(Collectors.joining(", ", "Made dark: ", "")));
        } else if (mistakes.isEmpty()) {
            note(rig + " wires no output that carries light, so nothing was done");
        }
        return mistakes.isEmpty() ? 0 : 1;
    }

    static void darken(DaqWiring outputs, Consumer<String> warnings) {
        if (!outputs.names().isEmpty()) {
            DaqDevices.darken(outputs, warnings);
        }
    }
}
