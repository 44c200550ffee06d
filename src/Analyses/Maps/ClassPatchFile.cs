using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Targets;
using ActorGeo.Contracts.Work;
using ActorGeo.Formats.Geometries;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Analyses.Maps;

/// <summary>The outlines of a raster's classes, block by block. A later stage dissolves them.</summary>
internal sealed class ClassPatchFile(ResultLayout layout, GridBlocks cells) : IMapFile
{
    public IPartWriter Begin((int From, int To) blocks, Stream output) => new Writer(layout, cells, output);

    public void Assemble(ResultFolder results, IReadOnlyList<FilePart> parts)
    {
        Grid grid = cells.Grid;
        results.Patches.Add(
            new(
                layout.Name,
                cells.System.Code,
                (grid.Left, grid.Top, grid.CellWidth, grid.CellHeight, grid.Columns, grid.Rows),
                layout.Keys,
                [.. layout.Groups.Select((labels, group) => new ClassGroup(labels, layout.Classes![group], layout.ColoursOf(group)))],
                [.. parts.Select(part => part.Bytes)]
            )
        );
    }

    private sealed class Writer(ResultLayout layout, GridBlocks cells, Stream output) : IPartWriter
    {
        private readonly List<int>[][] _members = [.. layout.Classes!.Select(names => Array.ConvertAll(names, _ => new List<int>()))];
        private readonly List<ClassPatch> _patches = [];
        private int _block = -1;

        /// <remarks>The places of one call lie in one block.</remarks>
        public void Write(int[] places, Rows rows)
        {
            if (cells.BlockOf(places[0]) != _block)
            {
                Flush();
                _block = cells.BlockOf(places[0]);
            }

            for (int i = 0; i < places.Length; i++)
            {
                for (int group = 0; group < _members.Length; group++)
                {
                    if (rows[i][layout.ColumnOf(group * layout.Columns.Length)] is > 0 and double number)
                    {
                        _members[group][(int)number - 1].Add(places[i]);
                    }
                }
            }
        }

        public EncodedBlock[] Complete()
        {
            Flush();
            output.Write(Packing.Pack(_patches.ToArray()));
            return [];
        }

        private void Flush()
        {
            for (int group = 0; group < _members.Length; group++)
            {
                foreach ((int c, List<int> members) in _members[group].Index().Where(one => one.Item.Count > 0))
                {
                    _patches.Add(new(group, c, members.Count, CellOutline.Of(members, cells.Grid.Columns)));
                    members.Clear();
                }
            }
        }
    }
}
