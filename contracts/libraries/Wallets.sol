// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IAgentNames} from "../interfaces/IAgentNames.sol";
import {IAgentTrustRegistry as Registry} from "../interfaces/IAgentTrustRegistry.sol";
import {Scoring} from "./Scoring.sol";
import {Agent, Standing, Store} from "./Store.sol";

/// @title One wallet can be spelt as many DIDs, and a bar on one holds for all
library Wallets {
    uint256 private constant ADDRESS_LENGTH = 42;

    /// @dev Whether a record under any DID of the wallet that this one names is barred.
    function isBarred(string calldata did) internal view returns (bool) {
        bytes calldata text = bytes(did);
        if (text.length < ADDRESS_LENGTH || (bytes9(text) != "did:ethr:" && bytes8(text) != "did:pkh:")) return false;
        return Store.root().walletBars[keccak256(_addressIn(did))] != 0;
    }

    /// @dev Call it after a record's state or delegation was stored.
    function followRecord(string calldata did) internal {
        bytes32 agentId = keccak256(bytes(did));
        if (Store.agent(agentId).proof == IAgentNames.Proof.Wallet) _follow(agentId, _addressIn(did));
    }

    /// @dev For a new record of a wallet. The usual spelling may have a bar from before version 3 that nobody has shared.
    function followUsualSpelling(string calldata did) internal {
        bytes calldata wallet = _addressIn(did);
        _follow(keccak256(bytes.concat("did:ethr:", wallet)), wallet);
    }

    function _follow(bytes32 agentId, bytes calldata wallet) private {
        Agent storage agent = Store.agent(agentId);
        Standing memory standing = agent.standing;
        bool bars = standing.state >= Registry.AgentState.Suspended || !Scoring.isDelegated(standing);
        if (bars == agent.barsWallet) return;
        agent.barsWallet = bars;
        if (bars) ++Store.root().walletBars[keccak256(wallet)];
        else --Store.root().walletBars[keccak256(wallet)];
        emit Registry.WalletBarChanged(agentId, bars);
    }

    /// @dev A canonical DID has its address in lower case, so the text will do.
    function _addressIn(string calldata did) private pure returns (bytes calldata) {
        return bytes(did)[bytes(did).length - ADDRESS_LENGTH:];
    }
}
