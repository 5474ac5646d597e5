package org.holostim.twin.cli;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.holostim.controller.cli.BrokerOptions;
import org.holostim.controller.cli.RigOption;
import org.holostim.controller.cli.Subcommand;
import org.holostim.twin.view.Viewer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "view",
        description = "Open the viewer on a journal or a script, or follow a live controller read-only.")
final class ViewCommand extends Subcommand {
    private static final Pattern SIZE = Pattern.compile("([1-9]\\d{2,3})[xX×]([1-9]\\d{2,3})");

    @Parameters(arity = "0..1", paramLabel = "SOURCE", description = "A journal folder, or a script.")
    private @Nullable Path source;

    @Option(
            names = "--screenshot",
            paramLabel = "FILE.png",
            description = "Save the window once it is drawn, and exit.")
    private @Nullable Path screenshot;

    @Option(names = "--stimulus", paramLabel = "N", description = "Begin at this stimulus, counted from 1.")
    private int stimulus = 1;

    @Option(
            names = "--size",
            paramLabel = "WxH",
            description = "The window's size, such as 1366x768. Default: most of the screen.")
    private @Nullable String size;

    @Mixin
    private RigOption rig = new RigOption();

    @Mixin
    private BrokerOptions broker = new BrokerOptions();

    @Override
    public Integer call() {
        if (source != null && broker.isGiven()) {
            throw wrongUsage("give either SOURCE or --broker, not both");
        }
        if (stimulus < 1) {
            throw wrongUsage("--stimulus must be 1 or more");
        }
        Viewer.run(new Viewer.Options(
                Optional.ofNullable(source),
                broker.isGiven()
                        ? Optional.of(broker.resolve(spec(), BrokerOptions.DEFAULT_ADDRESS))
                        : Optional.empty(),
                rig.given(),
                stimulus,
                size(),
                Optional.ofNullable(screenshot)));
        return 0;
    }

    private List<Integer> size() {
        if (size == null) {
            return List.of();
        }
        Matcher sides = SIZE.matcher(size);
        if (!sides.matches()) {
            throw wrongUsage("--size must be like 1366x768");
        }
        return List.of(Integer.parseInt(sides.group(1)), Integer.parseInt(sides.group(2)));
    }
}
