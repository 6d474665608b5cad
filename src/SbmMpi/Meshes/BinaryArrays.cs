using System.Runtime.InteropServices;

namespace SbmMpi.Meshes;

/// <summary>Arrays in a binary stream: a 32-bit count, then the items as a little-endian machine holds them.</summary>
internal static class BinaryArrays
{
    public static void WriteArray<T>(this BinaryWriter writer, T[] items)
        where T : unmanaged
    {
        writer.Write(items.Length);
        writer.Write(MemoryMarshal.AsBytes(items.AsSpan()));
    }

    public static T[] ReadArray<T>(this BinaryReader reader)
        where T : unmanaged
    {
        var items = new T[reader.ReadInt32()];
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(items.AsSpan()));
        return items;
    }

    public static void WriteStrings(this BinaryWriter writer, string[] strings)
    {
        writer.Write(strings.Length);
        foreach (string text in strings)
            writer.Write(text);
    }

    public static string[] ReadStrings(this BinaryReader reader)
    {
        string[] strings = new string[reader.ReadInt32()];
        for (int i = 0; i < strings.Length; i++)
            strings[i] = reader.ReadString();
        return strings;
    }
}
