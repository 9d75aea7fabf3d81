// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @title Emits the events of ERC-8004's Identity and Reputation registries, and checks nothing
contract Erc8004Events {
    // The standard decides which fields are indexed.
    /* solhint-disable gas-indexed-events */
    event Registered(uint256 indexed agentId, string agentURI, address indexed owner);
    event URIUpdated(uint256 indexed agentId, string newURI, address indexed updatedBy);
    event MetadataSet(
        uint256 indexed agentId,
        string indexed indexedMetadataKey,
        string metadataKey,
        bytes metadataValue
    );
    event Transfer(address indexed from, address indexed to, uint256 indexed tokenId);
    event NewFeedback(
        uint256 indexed agentId,
        address indexed clientAddress,
        uint64 feedbackIndex,
        int128 value,
        uint8 valueDecimals,
        string indexed indexedTag1,
        string tag1,
        string tag2,
        string endpoint,
        string feedbackURI,
        bytes32 feedbackHash
    );
    event FeedbackRevoked(uint256 indexed agentId, address indexed clientAddress, uint64 indexed feedbackIndex);
    event ResponseAppended(
        uint256 indexed agentId,
        address indexed clientAddress,
        uint64 feedbackIndex,
        address indexed responder,
        string responseURI,
        bytes32 responseHash
    );

    mapping(uint256 agentId => mapping(address client => uint64 index)) private _lastIndex;

    function register(uint256 agentId, string calldata uri, address owner) external {
        emit Transfer(address(0), owner, agentId);
        emit Registered(agentId, uri, owner);
        emit MetadataSet(agentId, "agentWallet", "agentWallet", abi.encodePacked(owner));
    }

    function setUri(uint256 agentId, string calldata uri) external {
        emit URIUpdated(agentId, uri, msg.sender);
    }

    function setMetadata(uint256 agentId, string calldata key, bytes calldata value) external {
        emit MetadataSet(agentId, key, key, value);
    }

    function transferToken(uint256 agentId, address from, address to) external {
        emit Transfer(from, to, agentId);
    }

    function rate(
        uint256 agentId,
        address client,
        int128 value,
        uint8 decimals,
        string memory tag,
        uint256 times
    ) external {
        for (uint256 i = 0; i < times; ++i) {
            uint64 index = ++_lastIndex[agentId][client];
            emit NewFeedback(agentId, client, index, value, decimals, tag, tag, "", "", "", 0);
        }
    }

    function revoke(uint256 agentId, address client, uint64 index) external {
        emit FeedbackRevoked(agentId, client, index);
    }

    function respond(uint256 agentId, address client, uint64 index, address responder, string calldata uri) external {
        emit ResponseAppended(agentId, client, index, responder, uri, keccak256(bytes(uri)));
    }
}
